#include "core/report/narrator.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/dates/calendar_conversion.h"
#include "core/report/numbers.h"
#include "proto/accessors.h"

namespace ballast::report {

using absl::StrCat;

Narrator::Narrator(const v1::Problem& problem, const v1::Result& result)
    : PlanView(problem, result), times_(problem, result.robust_makespan()) {
  for (const v1::Calendar& stated : problem.calendars()) {
    absl::StatusOr<Calendar> calendar = ToCalendar(stated, times_.clock());
    // The service refuses a problem with a faulty one.
    if (calendar.ok()) calendars_.emplace(stated.id(), *std::move(calendar));
  }
}

std::set<std::string> Narrator::CalendarsOf(const std::string& activity) const {
  std::set<std::string> ids = {FindActivity(activity).calendar()};
  for (const auto& demand : DemandsOf(activity)) ids.insert(FindResource(demand.first).calendar());
  return ids;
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
  return absl::StrFormat("%.10g", units / std::max(1, FindResource(resource).unit_scale()));
}

std::string Narrator::ActivityName(const std::string& id) const {
  const v1::Activity& activity = FindActivity(id);
  // The user would not know the id of a synthetic activity.
  if (activity.imported().synthetic() && !activity.name().empty()) return activity.name();
  return NameWithId(activity.name(), id);
}

std::string Narrator::ResourceName(const std::string& id) const {
  const std::string& name = FindResource(id).name();
  return name.empty() ? id : name;
}

std::string Narrator::InMode(const std::string& activity, const std::string& mode) const {
  const auto& modes = FindActivity(activity).modes();
  const auto found = std::ranges::find(modes, mode, &v1::Mode::id);
  std::set<std::string> machines;
  if (found != modes.end()) {
    for (const auto& [id, units] : found->demands()) {
      const v1::Resource& resource = FindResource(id);
      if (units > 0 && MostUnitsOf(resource) == 1 && !resource.consumable()) machines.insert(id);
    }
  }
  const auto is_alike = [&](const v1::Mode& other) {
    return other.id() != mode && other.demands().contains(*machines.begin());
  };
  const bool is_told_by_machine = machines.size() == 1 && std::ranges::none_of(modes, is_alike);
  return is_told_by_machine ? "on " + ResourceName(*machines.begin()) : "in mode " + mode;
}

std::string NameWithId(const std::string& name, const std::string& id) {
  if (!name.empty()) return absl::EqualsIgnoreCase(name, id) ? name : StrCat(name, " (", id, ")");
  // A bare number would be taken for a time.
  return id.find_first_not_of("0123456789.") == std::string::npos ? "Activity " + id : id;
}

std::string DescribeSize(const v1::Problem& problem) {
  const auto written = std::ranges::count_if(
      problem.activities(), [](const auto& activity) { return !activity.imported().synthetic(); });
  return StrCat(FormatCount(written, "activity", "activities"), ", ",
                FormatCount(problem.resources_size(), "resource", "resources"), ", ",
                FormatCount(problem.links_size(), "link", "links"));
}

}  // namespace ballast::report
