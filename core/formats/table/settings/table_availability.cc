#include "core/formats/table/settings/table_availability.h"

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/findings/errors.h"
#include "core/formats/schedule/working_week.h"

namespace ballast::tables {
namespace {

// When a row applies, as written. Each part may be empty.
struct When {
  std::string from;
  std::string until;
  std::string hours;
};

absl::StatusOr<When> WhenOf(std::span<const std::string> cells) {
  When when;
  std::vector<std::string> dates;  // That stand alone.
  for (const std::string& cell : cells) {
    const auto [from, until] = DateRangeOf(cell);
    const std::string& end = from.empty() ? until : from;
    // "6 to 22" is hours of the day, and "from 6 to 22" and "6..22" are times since the start.
    const bool is_range_of_hours = from != until && cell.starts_with(from + " ");
    if (!LooksLikeDate(end) && (!GuessQuantity(end) || IsClockTime(end) || is_range_of_hours)) {
      absl::StrAppend(&when.hours, cell, " ");
    } else if (Narrowed(cell) == from) {
      dates.push_back(cell);
    } else if ((!from.empty() && !when.from.empty()) || (!until.empty() && !when.until.empty())) {
      return BadInput(Quoted(cell), " is a second period; give it a row of its own");
    } else {
      when.from += from;
      when.until += until;
    }
  }
  if (dates.empty()) return when;
  if (dates.size() != 2 || !when.from.empty() || !when.until.empty()) {
    return BadInput("it is not clear what ", Quoted(dates[0]), " begins or ends; write \"from ",
                    dates[0], "\", \"until ", dates[0], "\" or a start and an end");
  }
  return When{dates[0], dates[1], when.hours};
}

// Hours alone are those of every day, and days alone are whole.
absl::StatusOr<std::string> AddCalendar(const std::string& hours, v1::Problem& problem) {
  v1::Calendar calendar;
  BALLAST_RETURN_IF_ERROR(AddWorkingHours(hours, calendar));
  for (v1::Calendar::WeeklyHours& group : *calendar.mutable_week()) {
    if (group.hours().empty()) group.add_hours("00:00-24:00");
    if (group.days().empty()) *group.mutable_days() = EveryDay("").days();
  }
  // No name in brackets can hold a semicolon.
  calendar.set_id(absl::StrCat("capacity; ", problem.calendars_size()));
  calendar.set_name(std::string(Trimmed(hours)));
  return (*problem.add_calendars() = calendar).id();
}

// Nothing if it is over before the start.
absl::StatusOr<std::optional<v1::Resource::Availability>> EntryOf(const Setting& setting,
                                                                  TimeStyle& times,
                                                                  v1::Problem& problem) {
  v1::Resource::Availability entry;
  BALLAST_ASSIGN_OR_RETURN(const int capacity, times.numbers().ReadCount(setting.values[0]));
  entry.set_capacity(capacity);
  BALLAST_ASSIGN_OR_RETURN(const When when, WhenOf(std::span(setting.values).subspan(1)));
  if (!when.from.empty() && !times.IsBeforeStart(when.from)) {
    BALLAST_ASSIGN_OR_RETURN(const double start,
                             times.ReadPoint(when.from, DayEdge::kBeginning, setting.unit));
    entry.set_start(start);
  }
  if (!when.until.empty()) {
    const bool is_over = times.IsBeforeStart(when.until);
    if (is_over && !entry.has_start()) return std::nullopt;
    BALLAST_ASSIGN_OR_RETURN(
        const double end, is_over ? 0.0 : times.ReadPoint(when.until, DayEdge::kEnd, setting.unit));
    if (end <= entry.start()) return BadInput("it needs an end that is after its start");
    entry.set_end(end);
  }
  if (when.hours.empty()) return entry;
  BALLAST_ASSIGN_OR_RETURN(*entry.mutable_calendar(), AddCalendar(when.hours, problem));
  BALLAST_RETURN_IF_ERROR(times.start_status());
  return entry;
}

absl::Status AddRow(const Setting& setting, OpenTasks& table) {
  if (setting.values.empty()) return BadInput("expected a count, as in \"Capacity (Crew),4\"");
  std::optional<v1::Resource::Availability> entry;
  if (setting.values.size() > 1) {
    BALLAST_ASSIGN_OR_RETURN(entry, EntryOf(setting, table.times, table.problem));
  }
  for (const std::string& name : setting.scope) {
    v1::Resource* resource = table.resources.Find(name);
    if (resource == nullptr) {
      return BadInput(Quoted(name), " is no resource", table.resources.SuggestionFor(name));
    }
    if (entry) *resource->add_availability() = *entry;
  }
  return absl::OkStatus();
}

absl::Status StateRow(const Setting& setting, OpenTasks& table) {
  BALLAST_ASSIGN_OR_RETURN(const int capacity, table.times.numbers().ReadCount(setting.values[0]));
  for (const std::string& name : setting.scope)
    BALLAST_RETURN_IF_ERROR(table.resources.StateCapacity(name, capacity));
  return absl::OkStatus();
}

}  // namespace

void StateCapacities(OpenTasks& table) {
  for (const Setting* setting : table.settings.Of(Setting::Kind::kCapacity)) {
    if (setting->values.size() == 1)
      table.findings.Check(At(setting->place, StateRow(*setting, table)));
  }
}

void AddAvailability(OpenTasks& table) {
  for (const Setting* setting : table.settings.Of(Setting::Kind::kCapacity)) {
    table.findings.Check(At(setting->place, AddRow(*setting, table)));
  }
}

}  // namespace ballast::tables
