#include "core/model/problem.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ballast {
namespace {

// With calendars, times can be this many times the work that they hold.
constexpr double kMostIdleness = 32;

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

Problem::Problem(ProblemData data) : data_(std::move(data)), timing_(data_) {
  CollectLags();
  FindFeatures();
  MeasureDurations();
  for (int i = 0; i < activity_count(); ++i) {
    claims_.push_back(ClaimsOf(data_, i, activity(i).demands, can_take_time(i)));
  }
  MeasureHorizon();
  planning_durations_ = nominal_durations_;
  for (int i = 0; i < activity_count(); ++i) {
    if (!can_take_time(i) && claims_[i].empty()) continue;
    if (is_uncertain(i)) spreads_[i] = std::max(spreads_[i], tolerance_);
    planning_durations_[i] = std::max(nominal_durations_[i], instant());
  }
  MakeRoomForInstants();
}

double Problem::Changeover(int resource, int first, int second) const {
  const Changeovers& changeovers = data_.resources[resource].changeovers;
  return changeovers.Between(
      first == kOrigin ? changeovers.initial_family() : activity(first).family,
      activity(second).family);
}

std::vector<int> Problem::Modes() const {
  std::vector<int> modes;
  for (int i = 0; i < activity_count(); ++i) {
    if (activity(i).modes.empty()) continue;
    modes.resize(activity_count());
    modes[i] = activity(i).mode;
  }
  return modes;
}

Problem Problem::InModes(std::span<const int> modes) const {
  ProblemData data = data_;
  for (size_t i = 0; i < modes.size(); ++i) {
    if (modes[i] != data.activities[i].mode) data.activities[i].SetMode(modes[i]);
  }
  return Problem(std::move(data));
}

void Problem::FindFeatures() {
  const auto note = [&](Features feature, bool is_used) {
    if (is_used) features_ = features_ | feature;
  };
  const auto note_calendar = [&](int index) {
    note(kCalendars, timing_.calendar(index) != nullptr);
  };
  for (const Activity& stated : data_.activities) {
    note_calendar(stated.calendar);
    for (const Mode& mode : stated.modes) note_calendar(mode.calendar);
    note(kChoices, stated.modes.size() > 1);
    note(kHolds, !stated.holds.empty());
  }
  for (const Resource& resource : data_.resources) {
    note(kBudgets, resource.is_consumable);
    if (resource.changeovers.longest() == 0) continue;
    note(kChangeovers, true);
    note_calendar(resource.calendar);
  }
  for (const Lag& lag : lags_) {
    note_calendar(lag.calendar);
    note(kForeseenLinks, lag.is_foreseen);
  }
  for (const RiskEvent& event : data_.risk_events) note(kRelativeRisks, event.is_relative);
}

void Problem::CollectLags() {
  using Kind = Lag::Kind;
  for (int k = 0; k < std::ssize(data_.links); ++k) {
    const Link& link = data_.links[k];
    min_lags_.push_back(static_cast<int>(lags_.size()));
    lags_.push_back({link.from, link.to, link.min_lag, Kind::kMinLag, k, link.calendar});
    lags_.back().is_foreseen = link.is_foreseen && !lags_.back().is_forward();
    if (link.max_lag) {
      lags_.push_back({link.to, link.from, -*link.max_lag, Kind::kMaxLag, k, link.calendar});
    }
  }
  const Event origin;
  for (int i = 0; i < activity_count(); ++i) {
    const Activity& dates = activity(i);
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
  has_missable_lags_ = std::ranges::any_of(lags_, &Lag::is_missable);
}

void Problem::MeasureDurations() {
  for (const Activity& stated : data_.activities) {
    nominal_durations_.push_back(stated.duration.nominal());
    shortest_durations_.push_back(stated.duration.Min());
    longest_durations_.push_back(stated.duration.Max());
    spreads_.push_back(stated.duration.Stddev());
  }
  for (const RiskEvent& event : data_.risk_events) {
    if (event.probability == 0) continue;
    for (const int i : event.activities) {
      const Distribution& own = activity(i).duration;
      if (event.is_relative && (own.Max() == 0 || event.delay.Max() == 0)) continue;
      longest_durations_[i] += event.delay.Max() * (event.is_relative ? own.Max() : 1);
      spreads_[i] = std::hypot(spreads_[i], event.Spread() * (event.is_relative ? own.Mean() : 1));
    }
  }
  has_uncertainty_ = shortest_durations_ != longest_durations_;
}

// A duration too short to tell from 0 on this problem's scale is planned as an instant, which is
// longer, and a hold that ends with a start lasts an instant more. That must not make a tight lag
// impossible. But nothing fits before what starts at time 0, as work under way does.
void Problem::MakeRoomForInstants() {
  double lengthening = 0;
  for (int i = 0; i < activity_count(); ++i) {
    if (nominal_durations_[i] > 0) lengthening += planning_durations_[i] - nominal_durations_[i];
    if (!activity(i).holds.empty()) lengthening += 2 * instant();
  }
  for (Lag& lag : lags_) {
    const bool starts_at_once = lag.kind == Lag::Kind::kLatestStart && lag.gap >= 0;
    if (lag.is_missable() && !starts_at_once) lag.gap -= lengthening;
  }
}

void Problem::MeasureHorizon() {
  // In an earliest timetable, each activity pushes the others back by at most its reach.
  std::vector<double> reach = nominal_durations_;
  double release = 0;
  for (const Lag& lag : lags_) {
    const int i = lag.from.activity;
    if (i == kOrigin) {
      release = std::max(release, lag.gap);
    } else {
      const double offset = lag.from.end == End::kFinish ? nominal_durations_[i] : 0;
      reach[i] = std::max(reach[i], offset + lag.gap);
    }
  }
  horizon_ = release;
  for (const double length : reach) horizon_ += length;
  for (const std::vector<Claim>& claims : claims_) {
    for (const Claim& claim : claims) {
      horizon_ += data_.resources[claim.resource].changeovers.longest();
    }
  }
  if (uses(kCalendars)) {
    double longest_cycle = 0;
    for (const NamedCalendar& named : *data_.calendars) {
      longest_cycle = std::max(longest_cycle, named.calendar.cycle());
    }
    horizon_ = kMostIdleness * (horizon_ + longest_cycle);
  }
  if (horizon_ == 0) horizon_ = 1;
  tolerance_ = kRelativeTolerance * (horizon_ + data_.clock_offset);
}

}  // namespace ballast
