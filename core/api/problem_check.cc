#include "core/api/problem_check.h"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "core/api/distribution_conversion.h"
#include "core/api/problem_ids.h"
#include "core/api/shop_check.h"
#include "core/api/unknown_fields.h"
#include "core/dates/clock.h"
#include "core/findings/errors.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

constexpr int kMaxCalendars = 2'000;

using Demands = google::protobuf::Map<std::string, int32_t>;
using Ids = google::protobuf::RepeatedPtrField<std::string>;

bool IsInstant(const v1::Distribution& duration) {
  return duration.kind_case() == v1::Distribution::KIND_NOT_SET ||
         (duration.has_fixed() && duration.fixed() == 0);
}

class ProblemChecker {
 public:
  ProblemChecker(const v1::Problem& problem, Findings& findings)
      : problem_(problem),
        findings_(findings),
        ids_(problem, findings),
        links_(problem.links()),
        events_(problem.risk_events()),
        is_demanded_(problem.resources_size()),
        is_delayed_(problem.activities_size()),
        coefficient_sums_(problem.activities_size()) {
    std::ranges::transform(problem.resources(), std::back_inserter(most_units_), MostUnitsOf);
  }

  void Check() {
    ids_.CheckText("name", problem_.name());
    ids_.CheckText("time_unit", problem_.time_unit());
    if (problem_.has_deadline()) findings_.CheckTime("deadline", problem_.deadline());
    if (problem_.has_now()) findings_.CheckTime("now", problem_.now());
    if (const auto clock = ClockOf(problem_); !clock.ok()) {
      findings_.Error("start_date", absl::StrCat(clock.status().message()));
    }
    CheckEach("calendars", problem_.calendars(), &ProblemChecker::CheckCalendar);
    if (problem_.activities().empty())
      findings_.Warning("activities", v1::Finding::CODE_NO_EFFECT, "there are none");
    CheckEach("activities", problem_.activities(), &ProblemChecker::CheckActivity);
    CheckEach("resources", problem_.resources(), &ProblemChecker::CheckResource);
    CheckEach("links", problem_.links(), &ProblemChecker::CheckLink);
    CheckEach("correlations", problem_.correlations(), &ProblemChecker::CheckCorrelation);
    CheckEach("risk_events", problem_.risk_events(), &ProblemChecker::CheckRiskEvent);
    CheckEach("activities", problem_.activities(), &ProblemChecker::WarnOfIdleDemands);
  }

 private:
  template <typename Item>
  void CheckEach(const char* list, const google::protobuf::RepeatedPtrField<Item>& items,
                 void (ProblemChecker::*check)(const Item&, int, const FieldPath&)) {
    for (int i = 0; i < items.size() && !findings_.is_full(); ++i) {
      (this->*check)(items[i], i, Element(list, i));
      findings_.SetSubject("", "");
    }
  }

  std::set<int> FindActivities(const Ids& ids, const FieldPath& field) {
    std::set<int> positions;
    for (int i = 0; i < ids.size() && !findings_.is_full(); ++i) {
      const std::optional<int> position = ids_.FindActivity(ids[i], Element(field, i));
      if (position && !positions.insert(*position).second) {
        findings_.Error(Element(field, i), Quoted(ids[i]) + " is listed twice");
      }
    }
    return positions;
  }

  // `CalendarSet` checks its working time.
  void CheckCalendar(const v1::Calendar& calendar, int position, const FieldPath& path) {
    ids_.CheckId(calendar.id(), ids_.calendars(), position, path);
    findings_.SetSubject("calendar", calendar.id());
    ids_.CheckText(path + ".name", calendar.name());
    for (int k = 0; k < calendar.breaks_size() && !findings_.is_full(); ++k) {
      const FieldPath field = Element(path + ".breaks", k);
      findings_.CheckRange(field + ".start", calendar.breaks(k).start(), -kLargestTime,
                           kLargestTime);
      findings_.CheckRange(field + ".end", calendar.breaks(k).end(), -kLargestTime, kLargestTime);
    }
  }

  void CheckResource(const v1::Resource& resource, int position, const FieldPath& path) {
    ids_.CheckId(resource.id(), ids_.resources(), position, path);
    findings_.SetSubject("resource", resource.id());
    ids_.CheckText(path + ".name", resource.name());
    CheckUnits(path + ".capacity", resource.capacity());
    CheckUnits(path + ".unit_scale", resource.unit_scale());
    ids_.CheckCalendar(resource.calendar(), path + ".calendar");
    CheckChangeovers(resource, path, ids_, findings_);
    CheckAvailability(resource, path, ids_, findings_);
    if (!is_demanded_[position])
      findings_.Warning(path, v1::Finding::CODE_NO_EFFECT, "no activity needs it");
  }

  void CheckUnits(const FieldPath& field, int units) {
    if (units < 0) findings_.Error(field, absl::StrCat("must not be negative, but is ", units));
  }

  void CheckActivity(const v1::Activity& activity, int position, const FieldPath& path) {
    ids_.CheckId(activity.id(), ids_.activities(), position, path);
    findings_.SetSubject("activity", activity.id());
    ids_.CheckText(path + ".name", activity.name());
    for (const auto& label : activity.labels()) {
      ids_.CheckText(path + ".labels", absl::StrCat(label.first, " ", label.second));
    }
    ids_.CheckText(path + ".wbs", activity.wbs());
    findings_.CheckRange(path + ".imported.share_left", activity.imported().share_left(), 0, 1);
    ids_.CheckText(path + ".family", activity.family());
    ids_.CheckCalendar(activity.calendar(), path + ".calendar");
    if (!v1::Activity::OnBreak_IsValid(activity.on_break())) {
      findings_.Error(path + ".on_break",
                      absl::StrCat(activity.on_break(), " is not a known value"));
    }
    findings_.CheckTime(path + ".weight", activity.weight());
    CheckDemands(activity.demands(), path);
    for (int k = 0; k < activity.modes_size() && !findings_.is_full(); ++k) {
      CheckDemands(activity.modes(k).demands(), Element(path + ".modes", k));
    }
    CheckHolds(activity, path, ids_, findings_);
    CheckDates(activity, path);
    CheckModes(activity, path, ids_, findings_);
    CheckDistribution(activity.duration(), path + ".duration", findings_);
    CheckDistribution(activity.remaining(), path + ".remaining", findings_);
    CheckActuals(activity, path);
  }

  void CheckDemands(const Demands& stated, const FieldPath& path) {
    // Sorted, because a map's own order changes from run to run.
    const std::map<std::string, int> demands(stated.begin(), stated.end());
    for (const auto& [id, units] : demands) {
      const FieldPath field = MapEntry(path + ".demands", id);
      CheckUnits(field, units);
      const std::optional<int> resource = ids_.FindResource(id, field);
      if (!resource) continue;
      if (units > 0) is_demanded_[*resource] = true;
      if (const int capacity = most_units_[*resource]; units > capacity) {
        findings_.Warning(field, v1::Finding::CODE_INCONSISTENT,
                          absl::StrCat(units, " is more than the capacity of ", capacity));
      }
    }
  }

  void WarnOfIdleDemands(const v1::Activity& activity, int position, const FieldPath& path) {
    const auto needs_time = [&](const auto& demand) {
      const std::optional<int> resource = ids_.resources().Find(demand.first);
      return demand.second > 0 && !(resource && problem_.resources(*resource).consumable());
    };
    if (!IsInstant(activity.duration()) || is_delayed_[position] || activity.has_actual_start() ||
        !activity.modes().empty() || !activity.holds().empty() ||
        std::ranges::none_of(activity.demands(), needs_time)) {
      return;
    }
    findings_.SetSubject("activity", activity.id());
    findings_.Warning(path + ".demands", v1::Finding::CODE_NO_EFFECT,
                      "have no effect, because it takes no time");
  }

  // An unset date reads as 0, which is valid.
  void CheckDates(const v1::Activity& activity, const FieldPath& path) {
    findings_.CheckTime(path + ".earliest_start", activity.earliest_start());
    findings_.CheckTime(path + ".latest_start", activity.latest_start());
    findings_.CheckTime(path + ".latest_finish", activity.latest_finish());
    findings_.CheckRange(path + ".due", activity.due(), -kLargestTime, kLargestTime);
    if ((activity.has_latest_start() && activity.latest_start() < activity.earliest_start()) ||
        (activity.has_latest_finish() && activity.latest_finish() < activity.earliest_start())) {
      findings_.Warning(path + ".earliest_start", v1::Finding::CODE_INCONSISTENT,
                        "is after its latest start or finish");
    }
  }

  void CheckActuals(const v1::Activity& activity, const FieldPath& path) {
    if (activity.has_remaining() &&
        (!activity.has_actual_start() || activity.has_actual_finish())) {
      findings_.Error(path + ".remaining",
                      "is only for an activity that has started and not finished");
    }
    if (!activity.has_actual_start()) {
      if (activity.has_actual_finish())
        findings_.Error(path + ".actual_finish", "needs actual_start");
      return;
    }
    if (!CheckPast(path + ".actual_start", activity.actual_start())) return;
    if (activity.has_actual_finish() &&
        CheckPast(path + ".actual_finish", activity.actual_finish()) &&
        activity.actual_finish() < activity.actual_start()) {
      findings_.Error(path + ".actual_finish",
                      absl::StrCat(activity.actual_finish(), " is before actual_start ",
                                   activity.actual_start()));
    }
  }

  bool CheckPast(const FieldPath& field, double time) {
    if (!findings_.CheckTime(field, time)) return false;
    if (!problem_.has_now()) {
      findings_.Error(field, "needs the problem's `now`");
    } else if (!(time <= problem_.now())) {
      findings_.Error(field, absl::StrCat(time, " is after now, which is ", problem_.now()));
    } else {
      return problem_.now() <= kLargestTime;
    }
    return false;
  }

  void CheckLink(const v1::Link& link, int position, const FieldPath& path) {
    if (!link.id().empty()) ids_.CheckId(link.id(), links_, position, path);
    findings_.SetSubject("link", link.id());
    const std::optional<int> from = ids_.FindActivity(link.predecessor(), path + ".predecessor");
    const std::optional<int> to = ids_.FindActivity(link.successor(), path + ".successor");
    if (from && from == to) {
      findings_.Warning(path, v1::Finding::CODE_INCONSISTENT,
                        absl::StrCat("joins ", Quoted(link.successor()), " to itself"));
    }
    ids_.CheckCalendar(link.calendar(), path + ".calendar");
    if (!v1::LinkType_IsValid(link.type())) {
      findings_.Error(path + ".type", absl::StrCat(link.type(), " is not a known type"));
    }
    if (findings_.CheckRange(path + ".min_lag", link.min_lag(), -kLargestTime, kLargestTime) &&
        link.has_max_lag() &&
        findings_.CheckRange(path + ".max_lag", link.max_lag(), -kLargestTime, kLargestTime) &&
        link.max_lag() < link.min_lag()) {
      findings_.Error(
          path, absl::StrCat("min_lag ", link.min_lag(), " is above max_lag ", link.max_lag()));
    }
  }

  void CheckCorrelation(const v1::Correlation& group, int /*position*/, const FieldPath& path) {
    constexpr double kRounding = 1e-9;
    const std::set<int> members = FindActivities(group.activities(), path + ".activities");
    if (group.activities_size() < 2)
      findings_.Warning(path, v1::Finding::CODE_NO_EFFECT, "has no effect without two activities");
    if (!findings_.CheckRange(path + ".coefficient", group.coefficient(), 0, 1)) return;
    for (const int i : members) {
      coefficient_sums_[i] += group.coefficient();
      if (coefficient_sums_[i] <= 1 + kRounding) continue;
      findings_.Error(path + ".coefficient",
                      absl::StrCat("the coefficients of ", Quoted(problem_.activities(i).id()),
                                   " sum to ", coefficient_sums_[i], ", which is more than 1"));
    }
  }

  void CheckRiskEvent(const v1::RiskEvent& event, int position, const FieldPath& path) {
    ids_.CheckId(event.id(), events_, position, path);
    findings_.SetSubject("risk event", event.id());
    ids_.CheckText(path + ".name", event.name());
    findings_.CheckRange(path + ".probability", event.probability(), 0, 1);
    for (const int i : FindActivities(event.activities(), path + ".activities")) {
      is_delayed_[i] = true;
    }
    if (event.activities().empty() || event.probability() == 0) {
      findings_.Warning(path, v1::Finding::CODE_NO_EFFECT,
                        "has no effect without activities and a probability");
    }
    if (event.delay().kind_case() == v1::Distribution::KIND_NOT_SET) {
      findings_.Error(path + ".delay", "is required");
    }
    CheckDistribution(event.delay(), path + ".delay", findings_);
  }

  const v1::Problem& problem_;
  Findings& findings_;
  const ProblemIds ids_;
  const IdIndex links_;
  const IdIndex events_;
  std::vector<int> most_units_;
  std::vector<bool> is_demanded_;
  std::vector<bool> is_delayed_;
  std::vector<double> coefficient_sums_;
};

}  // namespace

void CheckProblem(const v1::Problem& problem, const Limits& limits, Findings& findings) {
  bool fits = true;
  const auto check_size = [&](const char* list, int count, int limit) {
    const absl::Status status = CheckLimit(count, limit, list);
    if (!status.ok()) findings.Error(list, absl::StrCat(status.message()));
    fits &= status.ok();
  };
  check_size("activities", problem.activities_size(), limits.max_activities);
  check_size("links", problem.links_size(), limits.max_links);
  check_size("resources", problem.resources_size(), limits.max_resources);
  check_size("correlations", problem.correlations_size(), limits.max_activities);
  check_size("risk_events", problem.risk_events_size(), limits.max_activities);
  check_size("calendars", problem.calendars_size(), kMaxCalendars);
  int mode_count = 0;
  for (const v1::Activity& activity : problem.activities()) mode_count += activity.modes_size();
  check_size("modes", mode_count, limits.max_links);
  if (!fits) return;
  CheckFieldsAreKnown(problem, "", findings);
  ProblemChecker(problem, findings).Check();
}

}  // namespace ballast
