#include "core/api/problem_conversion.h"

#include <algorithm>
#include <limits>
#include <map>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/api/calendar_set.h"
#include "core/api/distribution_conversion.h"
#include "core/api/family_check.h"
#include "core/api/id_index.h"
#include "core/api/order_check.h"
#include "core/api/problem_check.h"
#include "core/dates/calendar_conversion.h"
#include "core/dates/clock.h"
#include "core/findings/errors.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

// Each change of shift is an event in every scenario.
constexpr double kMostWeeksOnShifts = 5000;

std::optional<double> If(bool is_set, double value) {
  return is_set ? std::optional(value) : std::nullopt;
}

OnBreak ToOnBreak(v1::Activity::OnBreak stated) {
  if (stated == v1::Activity::ON_BREAK_AVOID) return OnBreak::kAvoid;
  return stated == v1::Activity::ON_BREAK_RUN_THROUGH ? OnBreak::kRunThrough : OnBreak::kPause;
}

// Converts a problem that has passed `CheckProblem`, and reports what its calendars rule out.
class ProblemConverter {
 public:
  ProblemConverter(const v1::Problem& stated, Findings& findings)
      : stated_(stated),
        findings_(findings),
        resource_ids_(stated.resources()),
        activity_ids_(stated.activities()),
        calendar_ids_(stated.calendars()),
        calendars_(stated, findings) {}

  std::optional<ProblemData> Convert() && {
    if (findings_.error_count() > 0) return std::nullopt;
    data_.time_unit = stated_.time_unit();
    data_.deadline = If(stated_.has_deadline(), stated_.deadline());
    if (const std::optional<Clock> clock = ClockOf(stated_).value()) {
      data_.dating = {clock->start() - absl::CivilSecond(), clock->unit_seconds()};
    }
    for (const v1::Resource& resource : stated_.resources()) AddResource(resource);
    if (findings_.error_count() > 0) return std::nullopt;
    for (const v1::Activity& activity : stated_.activities()) AddActivity(activity);
    for (const v1::Link& link : stated_.links()) AddLink(link);
    for (const v1::Correlation& group : stated_.correlations()) {
      data_.correlations.push_back({Positions(group.activities()), group.coefficient()});
    }
    for (const v1::RiskEvent& event : stated_.risk_events()) {
      data_.risk_events.push_back({event.id(), event.probability(), Positions(event.activities()),
                                   ToDistribution(event.delay()), event.relative(),
                                   event.touches_remaining()});
    }
    data_.calendars = std::move(calendars_).Share();
    if (findings_.error_count() > 0) return std::nullopt;
    return std::move(data_);
  }

 private:
  int CalendarOf(const std::string& id) const { return id.empty() ? kElapsed : calendar_ids_[id]; }

  int FamilyOf(const std::string& name) {
    if (name.empty()) return Changeovers::kNoFamily;
    const auto [entry, is_new] = families_.try_emplace(name, families_.size());
    if (is_new) data_.families.push_back(name);
    return entry->second;
  }

  std::vector<int> Positions(const google::protobuf::RepeatedPtrField<std::string>& ids) const {
    std::vector<int> positions;
    positions.reserve(ids.size());
    for (const std::string& id : ids) positions.push_back(activity_ids_[id]);
    return positions;
  }

  void AddResource(const v1::Resource& stated) {
    std::vector<Changeovers::Listed> listed;
    for (const v1::Resource::Changeover& entry : stated.changeovers()) {
      listed.push_back({FamilyOf(entry.from()), FamilyOf(entry.to()), entry.time()});
    }
    data_.resources.push_back(
        {stated.id(), stated.capacity(), CalendarOf(stated.calendar()), stated.consumable(),
         Changeovers(listed, stated.default_changeover(), FamilyOf(stated.initial_family()))});
    data_.resources.back().unit_scale = std::max(1, stated.unit_scale());
    FamilyOf(stated.set_up_for());
    if (stated.availability().empty()) return;
    const auto find = [&](const std::string& id) { return calendars_.at(CalendarOf(id)); };
    Resource& resource = data_.resources.back();
    if (const std::optional<Availability> availability =
            ToAvailability(stated, find, periods_left_)) {
      resource.availability = *availability;
      resource.capacity = availability->Most();
    } else {
      findings_.Error(
          Element("resources", std::ssize(data_.resources) - 1) + ".availability",
          absl::StrCat("up to their last dates, the entries of all resources span more than ",
                       kMostPeriodsOfAvailability,
                       " working periods; leave out `end` where one lasts for good"));
    }
  }

  void AddActivity(const v1::Activity& stated) {
    Activity activity{.id = stated.id(),
                      .name = stated.name(),
                      .earliest_start = If(stated.has_earliest_start(), stated.earliest_start()),
                      .latest_start = If(stated.has_latest_start(), stated.latest_start()),
                      .latest_finish = If(stated.has_latest_finish(), stated.latest_finish()),
                      .due = If(stated.has_due(), stated.due()),
                      .weight = stated.has_weight() ? stated.weight() : 1,
                      .on_break = ToOnBreak(stated.on_break()),
                      .family = FamilyOf(stated.family()),
                      .modes = UsableModes(stated)};
    if (!activity.modes.empty()) activity.SetMode(0);
    if (!stated.has_actual_finish()) EndInTime(activity);
    activity.holds = HoldsOf(stated, activity.modes);
    if (stated.modes().empty()) activity.modes = {};
    data_.activities.push_back(std::move(activity));
  }

  // Units that leave for good give it a latest finish.
  void EndInTime(Activity& activity) const {
    double last = 0;
    for (const Mode& mode : activity.modes) {
      const LastChance chance =
          LastChanceOf(data_, mode.demands, activity.on_break, mode.duration.nominal());
      last = std::max(last, mode.duration.Max() > 0 ? chance.time : kInfinity);
    }
    if (last > 0 && last < activity.latest_finish.value_or(kInfinity))
      activity.latest_finish = last;
  }

  // An activity without modes has one here. If all exceed a capacity they stay, to make a conflict.
  std::vector<Mode> UsableModes(const v1::Activity& stated) {
    std::vector<Mode> modes;
    std::string obstacle;
    const auto add = [&](const v1::Mode& mode) {
      absl::StatusOr<Mode> whole = ToMode(stated, mode);
      if (whole.ok()) {
        modes.push_back(*std::move(whole));
      } else {
        obstacle = absl::StrCat(whole.status().message());
      }
    };
    if (stated.modes().empty()) add(v1::Mode::default_instance());
    for (const v1::Mode& mode : stated.modes()) {
      if (stated.actual_mode().empty() || stated.actual_mode() == mode.id()) add(mode);
    }
    if (modes.empty()) {
      findings_.SetSubject("activity", stated.id());
      findings_.Error(Element("activities", std::ssize(data_.activities)), obstacle);
      findings_.SetSubject("", "");
    }
    const auto is_too_large = [&](const Mode& mode) {
      return std::ranges::any_of(mode.demands, [&](Demand demand) {
        return demand.units > data_.resources[demand.resource].capacity;
      });
    };
    // One that takes no time claims nothing, and would hide the conflict of the others.
    const auto takes_no_time = [](const Mode& mode) { return mode.duration.Max() == 0; };
    if (!std::ranges::all_of(modes, is_too_large)) {
      std::erase_if(modes, is_too_large);
    } else if (!std::ranges::all_of(modes, takes_no_time)) {
      std::erase_if(modes, takes_no_time);
    }
    return modes;
  }

  absl::StatusOr<Mode> ToMode(const v1::Activity& activity, const v1::Mode& stated) {
    Mode mode{stated.id(),
              ToDistribution(stated.has_duration() ? stated.duration() : activity.duration())};
    // In order of resource, because a map's own order changes from run to run.
    std::map<int, int64_t> units;
    for (const auto& demand : activity.demands())
      units[resource_ids_[demand.first]] += demand.second;
    for (const auto& demand : stated.demands()) units[resource_ids_[demand.first]] += demand.second;
    std::vector<int> calendars = {CalendarOf(activity.calendar())};
    for (const auto& [resource, count] : units) {
      mode.demands.push_back(
          {resource, static_cast<int>(std::min<int64_t>(count, std::numeric_limits<int>::max()))});
      if (count == 0) continue;
      const Resource& demanded = data_.resources[resource];
      calendars.push_back(demanded.calendar);
      if (demanded.availability.varies() && mode.duration.Max() > 0) {
        calendars.push_back(calendars_.WhenEnough(demanded, mode.demands.back().units));
      }
    }
    const LastChance chance =
        LastChanceOf(data_, mode.demands, ToOnBreak(activity.on_break()), mode.duration.nominal());
    if (chance.time == 0 && mode.duration.Max() > 0 && !activity.has_actual_start() &&
        units[chance.resource] <= data_.resources[chance.resource].capacity) {
      return absl::InvalidArgumentError(
          absl::StrCat("can never get its units: it cannot pause and takes ",
                       mode.duration.nominal(), ", and there are never ", units[chance.resource],
                       " of ", Quoted(data_.resources[chance.resource].id), " for so long"));
    }

    const std::optional<int> joint = calendars_.Joint(calendars);
    if (!joint) {
      return absl::InvalidArgumentError(absl::StrCat(
          "can never work: ", calendars_.Describe(calendars), " have no working week in common"));
    }
    if (activity.on_break() == v1::Activity::ON_BREAK_AVOID && !activity.has_actual_start() &&
        !calendars_.HasRoomFor(*joint, mode.duration.nominal())) {
      return absl::InvalidArgumentError(absl::StrCat(
          "can never fit: it avoids breaks and takes ", mode.duration.nominal(),
          ", which is longer than any weekly period of ", calendars_.Describe(calendars)));
    }
    mode.calendar = *joint;
    return mode;
  }

  // One for each resource that the activity keeps in any of `modes`.
  std::vector<Hold> HoldsOf(const v1::Activity& stated, const std::vector<Mode>& modes) const {
    std::vector<Hold> holds;
    for (const v1::Hold& hold : stated.holds()) {
      const Event until{activity_ids_[hold.until()],
                        hold.end() == v1::Hold::END_START ? End::kStart : End::kFinish};
      for (const Mode& mode : modes) {
        for (const auto [position, units] : mode.demands) {
          const Resource& resource = data_.resources[position];
          const bool is_named =
              hold.resources().empty() || std::ranges::count(hold.resources(), resource.id) > 0;
          if (is_named && units > 0 && !resource.is_consumable &&
              std::ranges::count(holds, position, &Hold::resource) == 0) {
            holds.push_back({position, until});
          }
        }
      }
    }
    return holds;
  }

  void AddLink(const v1::Link& stated) {
    data_.links.push_back({.from = {activity_ids_[stated.predecessor()],
                                    LeavesStart(stated) ? End::kStart : End::kFinish},
                           .to = {activity_ids_[stated.successor()],
                                  EntersStart(stated) ? End::kStart : End::kFinish},
                           .min_lag = stated.min_lag(),
                           .max_lag = If(stated.has_max_lag(), stated.max_lag()),
                           .id = stated.id(),
                           .calendar = CalendarOf(stated.calendar()),
                           .is_foreseen = stated.foreseen()});
  }

  const v1::Problem& stated_;
  Findings& findings_;
  const IdIndex resource_ids_;
  const IdIndex activity_ids_;
  const IdIndex calendar_ids_;
  CalendarSet calendars_;
  std::unordered_map<std::string_view, int> families_;
  int periods_left_ = kMostPeriodsOfAvailability;
  ProblemData data_;
};

void CheckWeeksOnShifts(const Problem& problem, const History& history, Findings& findings) {
  if (!problem.data().calendars) return;
  double week = 0;
  for (const NamedCalendar& named : *problem.data().calendars)
    week = std::max(week, named.calendar.cycle());
  for (int i = 0; i < problem.activity_count() && week > 0 && !findings.is_full(); ++i) {
    const std::optional<Distribution>& remaining = history.activities[i].remaining;
    const double left = remaining ? remaining->Mean() + remaining->Stddev() : 0;
    const auto is_too_long = [&](const Option& option) {
      return std::max(left, option.nominal + option.spread) > kMostWeeksOnShifts * week &&
             std::ranges::any_of(
                 option.claims, [&](const Claim& claim) { return problem.varies(claim.resource); });
    };
    if (std::ranges::none_of(problem.model().options(i), is_too_long)) continue;
    findings.Error(Element("activities", i),
                   absl::StrCat("takes over ", kMostWeeksOnShifts,
                                " weeks, which is the limit for work whose units vary"));
  }
}

}  // namespace

std::optional<Problem> ToProblem(const v1::Problem& stated, const Limits& limits,
                                 Findings& findings) {
  CheckProblem(stated, limits, findings);
  if (findings.error_count() > 0) return std::nullopt;
  std::optional<ProblemData> data = ProblemConverter(stated, findings).Convert();
  if (!data) return std::nullopt;
  Problem problem(*std::move(data));
  CheckOrderOfLinks(problem, findings);
  if (problem.uses(kAvailability)) CheckWeeksOnShifts(problem, ToHistory(stated), findings);
  if (problem.uses(kChangeovers)) CheckFamilies(problem, ToHistory(stated), findings);
  if (findings.error_count() > 0) return std::nullopt;
  return problem;
}

absl::StatusOr<Problem> ToProblem(const v1::Problem& stated, const Limits& limits) {
  Findings findings;
  std::optional<Problem> problem = ToProblem(stated, limits, findings);
  if (!problem) return findings.ToStatus();
  return *std::move(problem);
}

History ToHistory(const v1::Problem& stated) {
  History history{.now = stated.now()};
  for (const v1::Activity& activity : stated.activities()) {
    Actuals actuals{.start = If(activity.has_actual_start(), activity.actual_start()),
                    .finish = If(activity.has_actual_finish(), activity.actual_finish())};
    if (activity.has_remaining()) actuals.remaining = ToDistribution(activity.remaining());
    history.activities.push_back(std::move(actuals));
  }
  return history;
}

}  // namespace ballast
