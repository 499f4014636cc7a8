#include "core/model/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// With calendars, times can be this many times the work that they hold.
constexpr double kMostIdleness = 32;

constexpr double kRoundingsInAnInstant = 16;

// How far a long path of sums can be out, as a share of the lengths on it.
constexpr double kPathError = 1e-11;

Option OptionOf(const ProblemData& data, int activity, const Distribution& duration,
                std::span<const Demand> demands, int calendar,
                std::span<const RiskEvent* const> events) {
  Option option{.nominal = duration.nominal(),
                .planning = duration.nominal(),
                .shortest = duration.Min(),
                .longest = duration.Max(),
                .spread = duration.Stddev(),
                .calendar = calendar};
  for (const RiskEvent* event : events) {
    if (event->is_relative && (duration.Max() == 0 || event->delay.Max() == 0)) continue;
    option.longest += event->delay.Max() * (event->is_relative ? duration.Max() : 1);
    option.spread =
        std::hypot(option.spread, event->Spread() * (event->is_relative ? duration.Mean() : 1));
  }
  option.claims = ClaimsOf(data, activity, demands, option.longest > 0);
  if (option.longest > 0) {
    option.last_chance =
        LastChanceOf(data, demands, data.activities[activity].on_break, option.nominal);
  }
  return option;
}

}  // namespace

double RiskEvent::Spread() const {
  return std::sqrt(probability) * std::hypot(delay.Mean(), delay.Stddev());
}

const Claim* FindClaim(std::span<const Claim> claims, int resource) {
  const auto claim = std::ranges::find(claims, resource, &Claim::resource);
  return claim == claims.end() ? nullptr : &*claim;
}

std::vector<Claim> ClaimsOf(const ProblemData& data, int activity, std::span<const Demand> demands,
                            bool can_take_time) {
  const std::vector<Hold>& holds = data.activities[activity].holds;
  std::vector<Claim> claims;
  for (const auto [resource, units] : demands) {
    if (units == 0 || data.resources[resource].is_consumable) continue;
    const auto hold = std::ranges::find(holds, resource, &Hold::resource);
    if (hold != holds.end()) {
      claims.push_back({resource, units, hold->until});
    } else if (can_take_time) {
      claims.push_back({resource, units, FinishOf(activity)});
    }
  }
  std::ranges::sort(claims, {}, &Claim::resource);
  return claims;
}

LastChance LastChanceOf(const ProblemData& data, std::span<const Demand> demands, OnBreak on_break,
                        double duration) {
  LastChance chance;
  for (const auto [resource, units] : demands) {
    const Availability& availability = data.resources[resource].availability;
    if (!availability.varies()) continue;
    const double time =
        availability.LastTimeWith(units, on_break == OnBreak::kPause ? 0 : duration);
    if (time < chance.time) chance = {time, resource};
  }
  return chance;
}

double Option::Padded(double spreads) const {
  if (!is_uncertain()) return planning;
  return std::max(planning, std::min(planning + spreads * spread, longest));
}

Model::Model(const ProblemData& data) {
  CollectOptions(data);
  CollectLags(data);
  FindFeatures(data);
  MeasureHorizon(data);
  MakeRoomForInstants(data);
}

LastChance Model::last_chance(int activity) const {
  const auto time = [](const Option& option) { return option.last_chance.time; };
  return std::ranges::max_element(options(activity), {}, time)->last_chance;
}

Model::Incidence::Incidence(std::span<const Lag> all, Event Lag::*end, int activity_count)
    : lags(all.size()), firsts(activity_count + 2) {
  for (const Lag& lag : all) ++firsts[(lag.*end).activity + 1];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  for (int k = std::ssize(all) - 1; k >= 0; --k) lags[--firsts[(all[k].*end).activity + 1]] = k;
}

void Model::CollectOptions(const ProblemData& data) {
  std::vector<std::vector<const RiskEvent*>> events(data.activities.size());
  for (const RiskEvent& event : data.risk_events) {
    if (event.probability == 0) continue;
    for (const int i : event.activities) events[i].push_back(&event);
  }
  first_options_.push_back(0);
  for (int i = 0; i < std::ssize(data.activities); ++i) {
    const Activity& activity = data.activities[i];
    const auto add = [&](const auto& way) {
      options_.push_back(OptionOf(data, i, way.duration, way.demands, way.calendar, events[i]));
    };
    if (activity.modes.empty()) add(activity);
    for (int k = 0; k < std::ssize(activity.modes); ++k) {
      k == activity.mode ? add(activity) : add(activity.modes[k]);
    }
    first_options_.push_back(static_cast<int>(options_.size()));
  }
  has_uncertainty_ = std::ranges::any_of(options_, &Option::is_uncertain);
}

void Model::CollectLags(const ProblemData& data) {
  using Kind = Lag::Kind;
  for (int k = 0; k < std::ssize(data.links); ++k) {
    const Link& link = data.links[k];
    min_lags_.push_back(static_cast<int>(lags_.size()));
    lags_.push_back({link.from, link.to, link.min_lag, Kind::kMinLag, k, link.calendar});
    lags_.back().is_foreseen = link.is_foreseen && !lags_.back().is_forward();
    if (link.max_lag) {
      lags_.push_back({link.to, link.from, -*link.max_lag, Kind::kMaxLag, k, link.calendar});
    }
  }
  const Event origin;
  for (int i = 0; i < activity_count(); ++i) {
    const Activity& dates = data.activities[i];
    if (dates.earliest_start) {
      lags_.push_back({origin, StartOf(i), *dates.earliest_start, Kind::kEarliestStart, i});
    }
    if (dates.latest_start) {
      lags_.push_back({StartOf(i), origin, -*dates.latest_start, Kind::kLatestStart, i});
    }
    if (dates.latest_finish) {
      lags_.push_back({FinishOf(i), origin, -*dates.latest_finish, Kind::kLatestFinish, i});
    }
  }
  from_ = {lags_, &Lag::from, activity_count()};
  into_ = {lags_, &Lag::to, activity_count()};
  has_missable_lags_ = std::ranges::any_of(lags_, &Lag::is_missable);
}

void Model::FindFeatures(const ProblemData& data) {
  const auto note = [&](Features feature, bool is_used) {
    if (is_used) features_ = features_ | feature;
  };
  const auto note_calendar = [&](int index) {
    note(kCalendars, index != kElapsed && !(*data.calendars)[index].calendar.always_works());
  };
  const auto varies = [&](const Claim& claim) {
    return data.resources[claim.resource].availability.varies();
  };
  for (int i = 0; i < activity_count(); ++i) {
    for (const Option& option : options(i)) {
      note_calendar(option.calendar);
      if (std::ranges::none_of(option.claims, varies)) continue;
      note(kAvailability, true);
      note(kOverruns,
           data.activities[i].on_break != OnBreak::kPause || option.last_chance.time < kInfinity);
    }
  }
  for (const Activity& activity : data.activities) {
    note(kChoices, activity.modes.size() > 1);
    note(kHolds, !activity.holds.empty());
  }
  for (const Resource& resource : data.resources) {
    note(kBudgets, resource.is_consumable);
    if (resource.changeovers.longest() == 0) continue;
    note(kChangeovers, true);
    note_calendar(resource.calendar);
  }
  for (const Lag& lag : lags_) {
    note_calendar(lag.calendar);
    note(kForeseenLinks, lag.is_foreseen);
  }
  for (const RiskEvent& event : data.risk_events) note(kRelativeRisks, event.is_relative);
}

// In an earliest timetable, each activity pushes the others back by at most its reach.
void Model::MeasureHorizon(const ProblemData& data) {
  double work = 0;
  for (const int k : lags_from(kOrigin)) horizon_ = std::max(horizon_, lags_[k].gap);
  for (int i = 0; i < activity_count(); ++i) {
    double shortest = kInfinity;
    double longest = 0;
    double changeovers = 0;
    for (const Option& option : options(i)) {
      double sum = 0;
      for (const Claim& claim : option.claims) {
        sum += data.resources[claim.resource].changeovers.longest();
      }
      shortest = std::min(shortest, option.nominal);
      longest = std::max(longest, option.nominal);
      changeovers = std::max(changeovers, sum);
    }
    double reach = longest;
    for (const int k : lags_from(i)) {
      reach = std::max(reach, (lags_[k].from.end == End::kFinish ? longest : 0) + lags_[k].gap);
    }
    horizon_ += reach + changeovers;
    work += shortest;
  }
  if (uses(kCalendars)) {
    double longest_cycle = 0;
    for (const NamedCalendar& named : *data.calendars) {
      longest_cycle = std::max(longest_cycle, named.calendar.cycle());
    }
    horizon_ = kMostIdleness * (horizon_ + longest_cycle);
  }
  if (horizon_ == 0) horizon_ = 1;
  tolerance_.rounding = kRelativeTolerance * (horizon_ + data.clock_offset);
  tolerance_.instant = kRoundingsInAnInstant * tolerance_.rounding;
  tolerance_.lateness =
      tolerance_.instant + kPathError * work + (uses(kCalendars) ? Calendar::kSlack : 0);
}

// A duration too short to tell from 0 on this problem's scale is planned as an instant, which is
// longer, and a hold that ends with a start lasts an instant more. That must not make a tight lag
// impossible. But nothing fits before what starts at time 0, as work under way does.
void Model::MakeRoomForInstants(const ProblemData& data) {
  double lengthening = 0;
  for (int i = 0; i < activity_count(); ++i) {
    double most = 0;
    for (int k = first_option(i); k < first_option(i + 1); ++k) {
      Option& option = options_[k];
      if (option.longest == 0 && option.claims.empty()) continue;
      if (option.is_uncertain()) option.spread = std::max(option.spread, tolerance_.rounding);
      option.planning = std::max(option.nominal, tolerance_.instant);
      if (option.nominal > 0) most = std::max(most, option.planning - option.nominal);
    }
    lengthening += most + (data.activities[i].holds.empty() ? 0 : 2 * tolerance_.instant);
  }
  for (Lag& lag : lags_) {
    const bool starts_at_once = lag.kind == Lag::Kind::kLatestStart && lag.gap >= 0;
    if (lag.is_missable() && !starts_at_once) lag.gap -= lengthening;
  }
}

}  // namespace ballast
