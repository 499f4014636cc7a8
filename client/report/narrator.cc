#include "client/report/narrator.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/report/numbers.h"
#include "core/dates/calendar_conversion.h"
#include "proto/accessors.h"

namespace ballast::report {
namespace {

using absl::StrCat;

// A number to be typed back into the problem, where rounding could undo a remedy.
std::string Exact(double value) { return absl::StrFormat("%.10g", value); }

}  // namespace

Narrator::Narrator(const v1::Problem& problem, const v1::Result& result,
                   std::map<std::string, int> unit_scales)
    : PlanView(problem, result),
      times_(problem, result.robust_makespan()),
      unit_scales_(std::move(unit_scales)) {
  for (const v1::Calendar& stated : problem.calendars()) {
    absl::StatusOr<Calendar> calendar = ToCalendar(stated, times_.clock());
    // The service refuses a problem with a faulty one.
    if (calendar.ok()) calendars_.emplace(stated.id(), *std::move(calendar));
  }
  const auto find = [&](const std::string& id) {
    return calendars_.contains(id) ? &calendars_.at(id) : nullptr;
  };
  int periods_left = kMostPeriodsOfAvailability;
  for (const v1::Resource& resource : problem.resources()) {
    if (resource.availability().empty()) continue;
    const std::optional<Availability> availability = ToAvailability(resource, find, periods_left);
    if (availability) availabilities_.emplace(resource.id(), *availability);
  }
}

const Availability* Narrator::FindAvailability(const std::string& resource) const {
  const auto found = availabilities_.find(resource);
  return found == availabilities_.end() ? nullptr : &found->second;
}

std::set<std::string> Narrator::CalendarsOf(const std::string& activity) const {
  std::set<std::string> ids = {FindActivity(activity).calendar()};
  for (const auto& demand : DemandsOf(activity)) ids.insert(FindResource(demand.first).calendar());
  return ids;
}

double Narrator::After(double time, double work, const std::string& calendar) const {
  const auto found = calendars_.find(calendar);
  return found == calendars_.end() ? time + work : found->second.Add(time, work);
}

std::string Narrator::DescribeGap(const v1::Link& link, const std::string& gap) const {
  return StrCat(ActivityName(link.successor()), EntersStart(link) ? " starts " : " finishes ", gap,
                " after ", ActivityName(link.predecessor()),
                LeavesStart(link) ? " starts" : " finishes",
                link.id().empty() ? "" : StrCat(" [", link.id(), "]"));
}

std::string Narrator::DescribeMinLag(const v1::Link& link) const {
  if (link.min_lag() >= 0) {
    return DescribeGap(link, "at least " + Length(link.min_lag(), link.calendar()));
  }
  // A negative minimum is the usual way to write a maximum, and reads better as one.
  return StrCat(ActivityName(link.predecessor()), LeavesStart(link) ? " starts" : " finishes",
                " at most ", Length(-link.min_lag(), link.calendar()), " after ",
                ActivityName(link.successor()), EntersStart(link) ? " starts" : " finishes",
                link.id().empty() ? "" : StrCat(" [", link.id(), "]"));
}

std::string Narrator::Describe(const v1::Link& link) const {
  if (!link.has_max_lag()) return DescribeMinLag(link);
  return DescribeGap(
      link, StrCat(FormatNumber(link.min_lag()), " to ", Length(link.max_lag(), link.calendar())));
}

std::string Narrator::Describe(const v1::LagReference& lag) const {
  const v1::Link& link = FindLink(lag.link().index());
  const v1::Activity& activity = FindActivity(lag.activity());
  const std::string name = ActivityName(lag.activity());
  switch (lag.kind()) {
    case v1::LagReference::KIND_MIN_LAG:
      return DescribeMinLag(link);
    case v1::LagReference::KIND_MAX_LAG:
      return DescribeGap(link, "at most " + Length(link.max_lag(), link.calendar()));
    case v1::LagReference::KIND_EARLIEST_START:
      return StrCat(name, " starts no earlier than ", times_.Moment(activity.earliest_start()));
    case v1::LagReference::KIND_LATEST_START:
      return StrCat(name, " starts by ", times_.Limit(activity.latest_start()));
    case v1::LagReference::KIND_LATEST_FINISH:
      return StrCat(name, " finishes by ", times_.Limit(activity.latest_finish()));
    case v1::LagReference::KIND_AVAILABILITY:
      return StrCat(name, " finishes while it has ",
                    lag.resource().empty() ? "its resources" : ResourceName(lag.resource()));
    default:
      return "A limit that this version cannot describe";
  }
}

std::string Narrator::Describe(const v1::Remedy& remedy) const {
  if (remedy.has_resource()) {
    const std::string& id = remedy.resource();
    return StrCat("Raise the capacity of ", ResourceName(id), " from ",
                  Units(id, MostUnitsOf(FindResource(id))), " to ", Units(id, remedy.value()), ".");
  }
  if (!remedy.has_lag()) return remedy.description();  // A kind that a later server has added.
  if (const v1::LagReference& lag = remedy.lag(); !lag.resource().empty()) {
    return StrCat("Keep ", ResourceName(lag.resource()), " for ", ActivityName(lag.activity()),
                  " until ", DescribeNewValue(lag, remedy.value()), ".");
  }
  return StrCat("Relax \"", Describe(remedy.lag()), "\" to ",
                DescribeNewValue(remedy.lag(), remedy.value()), ".");
}

std::string Narrator::DescribeNewValue(const v1::LagReference& lag, double value) const {
  if (lag.has_link()) {
    const v1::Link& link = FindLink(lag.link().index());
    const bool reads_as_maximum =
        lag.kind() == v1::LagReference::KIND_MIN_LAG && link.min_lag() < 0;
    return times_.WithUnit(Exact(reads_as_maximum ? -value : value), !link.calendar().empty());
  }
  const std::optional<Clock>& clock = times_.clock();
  if (!clock) return times_.WithUnit(Exact(value));
  // To the second, rounded the way that relaxes the limit.
  const double nudge = lag.kind() == v1::LagReference::KIND_EARLIEST_START ? -0.499 : 0.499;
  return absl::FormatCivilTime(clock->DateOf(value + nudge / clock->unit_seconds()));
}

std::string Narrator::Describe(const v1::Driver& driver) const {
  if (!driver.has_risk_event()) return ActivityName(driver.activity());
  const auto& events = problem().risk_events();
  const auto event = std::ranges::find(events, driver.risk_event(), &v1::RiskEvent::id);
  const bool is_named = event != events.end() && !event->name().empty();
  return "Risk event: " + (is_named ? NameWithId(event->name(), event->id()) : driver.risk_event());
}

std::string Narrator::Length(double length, const std::string& calendar) const {
  std::string text = times_.Length(length, !calendar.empty() && length != 0);
  const auto& calendars = problem().calendars();
  const auto found = std::ranges::find(calendars, calendar, &v1::Calendar::id);
  if (length == 0 || calendars.size() == 1 || found == calendars.end()) return text;
  return StrCat(text, " (", found->name().empty() ? calendar : found->name(), ")");
}

std::string Narrator::Units(const std::string& resource, double units) const {
  const auto scale = unit_scales_.find(resource);
  return Exact(scale == unit_scales_.end() ? units : units / scale->second);
}

std::string Narrator::WithUnitsExplained(const std::string& message) const {
  // Remarks on the file have its own units, and never put "of" before a resource.
  std::string text = message;
  for (const auto& [resource, scale] : unit_scales_) {
    const std::string quoted = StrCat("\"", resource, "\"");
    if (scale == 1 || !absl::StrContains(message, "of " + quoted)) continue;
    absl::StrAppend(&text, " Divide these amounts of ", quoted, " by ", scale,
                    " to get the file's units.");
  }
  return text;
}

std::string Narrator::ActivityName(const std::string& id) const {
  const v1::Activity& activity = FindActivity(id);
  // The user would not know the id of a synthetic activity.
  if (IsSynthetic(activity.labels()) && !activity.name().empty()) return activity.name();
  return NameWithId(activity.name(), id);
}

std::string Narrator::ResourceName(const std::string& id) const {
  const std::string& name = FindResource(id).name();
  return name.empty() ? id : name;
}

std::string Narrator::InMode(const std::string& mode) const {
  return FindResource(mode).id().empty() ? "in mode " + mode : "on " + ResourceName(mode);
}

std::string NameWithId(const std::string& name, const std::string& id) {
  if (!name.empty()) return absl::EqualsIgnoreCase(name, id) ? name : StrCat(name, " (", id, ")");
  // A bare number would be taken for a time.
  return id.find_first_not_of("0123456789.") == std::string::npos ? "Activity " + id : id;
}

std::string DescribeSize(const v1::Problem& problem) {
  const auto written = std::ranges::count_if(
      problem.activities(), [](const auto& activity) { return !IsSynthetic(activity.labels()); });
  return StrCat(FormatCount(written, "activity", "activities"), ", ",
                FormatCount(problem.resources_size(), "resource", "resources"), ", ",
                FormatCount(problem.links_size(), "link", "links"));
}

}  // namespace ballast::report
