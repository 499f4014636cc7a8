#include "core/formats/table/settings/table_calendars.h"

#include <algorithm>
#include <vector>

#include "core/dates/calendar_conversion.h"
#include "core/findings/errors.h"
#include "core/formats/schedule/working_week.h"
#include "core/formats/sheet/table_cells.h"

namespace ballast::tables {
namespace {

constexpr char kStandard[] = "standard";
constexpr int kMostCalendars = 500;
constexpr int kMostTimesOff = 2000;

absl::Status AddHolidays(const Setting& setting, const TimeStyle& times, v1::Calendar& calendar) {
  for (const std::string& value : setting.values) {
    const bool is_one =
        LooksLikeDate(DateRangeOf(value).first) && LooksLikeDate(DateRangeOf(value).second);
    for (const std::string_view entry : SplitList(value, is_one ? "" : ";,\n")) {
      // A holiday's name may stand beside it.
      if (entry.find_first_of("0123456789") == std::string_view::npos) continue;
      const auto [from, to] = DateRangeOf(entry);
      BALLAST_ASSIGN_OR_RETURN(const WrittenDate first, times.dates().Read(from));
      BALLAST_ASSIGN_OR_RETURN(const WrittenDate last, times.dates().Read(to));
      if (last.day < first.day) return BadInput(Quoted(entry), " ends before it begins");
      v1::Calendar::Exception& exception = *calendar.add_exceptions();
      exception.set_first_day(absl::FormatCivilTime(first.day));
      if (last.day > first.day) exception.set_last_day(absl::FormatCivilTime(last.day));
    }
  }
  return absl::OkStatus();
}

// It ends at a date, at a time of its first day, or after a length of time with a unit.
absl::Status AddBreakdown(const Setting& setting, TimeStyle& times, v1::Calendar& calendar) {
  if (setting.values.size() > 2) {
    return BadInput(
        "expected a start and an end, as in \"Breakdown (Lathe),2027-03-01 10:40,14:00\"");
  }
  auto [from, to] = DateRangeOf(setting.values.front());
  if (setting.values.size() == 2) to = setting.values.back();
  const absl::StatusOr<WrittenDate> day = times.dates().Read(from);
  const std::optional<Quantity> length = GuessQuantity(to);
  if (day.ok() && !length && ParseTimeOfDay(to))
    to = absl::StrCat(absl::FormatCivilTime(day->day), " ", to);
  if (times.IsBeforeStart(to)) return absl::OkStatus();

  v1::Calendar::Break off;
  if (!times.IsBeforeStart(from)) {
    BALLAST_ASSIGN_OR_RETURN(const double start,
                             times.ReadPoint(from, DayEdge::kBeginning, setting.unit));
    off.set_start(start);
  }
  if (day.ok() && length) {
    if (length->unit == nullptr || times.IsBeforeStart(from)) {
      return BadInput("expected the date or the time at which it ends, but found ", Quoted(to));
    }
    BALLAST_ASSIGN_OR_RETURN(const TimeSpan span, times.ReadSpan(to, "", WorkingLengths()));
    off.set_end(off.start() + span.length);
  } else {
    BALLAST_ASSIGN_OR_RETURN(const double end, times.ReadPoint(to, DayEdge::kEnd, setting.unit));
    off.set_end(end);
  }
  if (off.end() <= off.start()) return BadInput("it needs an end that is after its start");
  *calendar.add_breaks() = off;
  return absl::OkStatus();
}

absl::StatusOr<Calendar> WorkingTimeOf(const v1::Calendar& calendar, const v1::Problem& problem) {
  BALLAST_ASSIGN_OR_RETURN(const std::optional<Clock> clock, ClockOf(problem));
  return ToCalendar(calendar, clock);
}

// Whether each way to do it demands one of `resources`.
bool AlwaysDemands(const v1::Activity& activity, const std::set<std::string>& resources) {
  const auto demands_one = [&](const auto& way) {
    return std::ranges::any_of(
        way.demands(), [&](const auto& demand) { return resources.contains(demand.first); });
  };
  return demands_one(activity) ||
         (!activity.modes().empty() && std::ranges::all_of(activity.modes(), demands_one));
}

// A milestone on a calendar would wait for the next morning.
bool TakesTime(const v1::Activity& activity) {
  const v1::Distribution& duration = activity.duration();
  return !activity.modes().empty() ||
         (activity.has_duration() && (!duration.has_fixed() || duration.fixed() > 0));
}

// Settings may call one machine both "3" and "M3", and neither calendar may be lost.
absl::Status GiveCalendar(const std::string& id, const std::string& standard,
                          v1::Resource& resource) {
  if (!resource.calendar().empty() && resource.calendar() != standard) {
    return BadInput(Quoted(id), " and ", Quoted(resource.calendar()),
                    " are one machine; give it one name");
  }
  resource.set_calendar(id);
  return absl::OkStatus();
}

}  // namespace

TableCalendars::TableCalendars(const TableSettings& settings, TimeStyle& times,
                               TableFindings& findings) {
  ReadStart(settings, times, findings);
  ReadAll(settings, Setting::Kind::kWeek, times, findings);
  for (auto& [name, stated] : by_name_) {
    if (!findings.Check(At(stated.place, CompleteWeek(stated.calendar)))) continue;
    stated.lengths = LengthsOf(stated.calendar);
  }
  ReadAll(settings, Setting::Kind::kHolidays, times, findings);
  if (const Stated* standard = Find(kStandard); standard != nullptr && !findings.has_errors()) {
    const absl::StatusOr<Calendar> calendar = WorkingTimeOf(standard->calendar, times.problem());
    if (findings.Check(At(standard->place, calendar.status()))) {
      times.SetWorkingWeek(LengthsOf(standard->calendar), *calendar);
    }
  }
  ReadAll(settings, Setting::Kind::kBreakdown, times, findings);
  for (const Setting* setting : settings.Of(Setting::Kind::kOtherHours)) {
    const WorkingLengths lengths = LengthsFor(kStandard).value_or(WorkingLengths());
    const bool agrees =
        NumberIn(setting->values[0]) ==
        (setting->label.starts_with("day") ? lengths.week / lengths.day : lengths.day / 3'600);
    if (!times.start_status().ok() || agrees) continue;
    findings.Check(BadInput(
        setting->place, ": ", Quoted(setting->label),
        " counts only as part of a working week; give that, and have the row ignored",
        CureBySetting("Working week=Mon-Fri,08:00-12:00,13:00-17:00"), setting->to_ignore));
  }
}

// A start date that nothing needs, as in a title block, does not stop the table.
void TableCalendars::ReadStart(const TableSettings& settings, TimeStyle& times,
                               TableFindings& findings) {
  for (const Setting& setting : settings.all()) {
    for (const std::string& value : setting.values) {
      for (const std::string_view entry : SplitList(value, ";\n")) {
        times.Observe(DateRangeOf(entry).first);
        times.Observe(DateRangeOf(entry).second);
      }
    }
  }
  const Setting* start = settings.Find(Setting::Kind::kStart);
  if (start == nullptr) return;
  const bool has_week = settings.Find(Setting::Kind::kWeek) != nullptr;
  const absl::Status status = times.StartAt(start->Joined(), has_week);
  if (!status.ok()) {
    if (start->is_option) findings.Check(status);
    findings.Note(kLeftOut, start->place, " is ignored: ", status);
  } else if (!has_week && IsWorkingUnit(*FindTimeUnit(times.problem().time_unit()))) {
    findings.Warn(kAssumed, "with no working week, ", times.problem().time_unit(),
                  " include weekends", CureBySetting("Working week=Mon-Fri"));
  }
}

void TableCalendars::ReadAll(const TableSettings& settings, Setting::Kind kind, TimeStyle& times,
                             TableFindings& findings) {
  for (const Setting* setting : settings.Of(kind)) {
    findings.Check(At(setting->place, Read(*setting, times)));
  }
}

absl::Status TableCalendars::Read(Setting setting, TimeStyle& times) {
  v1::Calendar part;
  if (setting.kind == Setting::Kind::kBreakdown) {
    if (setting.scope.empty() && setting.values.size() == 3) {
      setting.scope = {setting.values.front()};
      setting.values.erase(setting.values.begin());
    }
    BALLAST_RETURN_IF_ERROR(AddBreakdown(setting, times, part));
  } else {
    BALLAST_RETURN_IF_ERROR(setting.kind == Setting::Kind::kWeek
                                ? AddWorkingHours(setting.Joined(), part)
                                : AddHolidays(setting, times, part));
    if (part.week().empty() && part.exceptions().empty()) return absl::OkStatus();
    BALLAST_RETURN_IF_ERROR(times.start_status());
  }
  size_ += part.exceptions_size() + part.breaks_size();
  BALLAST_RETURN_IF_ERROR(CheckLimit(size_, kMostTimesOff, "holidays and breakdowns"));
  if (setting.scope.empty()) setting.scope = {kStandard};
  for (const std::string& name : setting.scope) {
    BALLAST_RETURN_IF_ERROR(CheckIdSize(name));
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(by_name_) + 1, kMostCalendars, "calendars"));
    const auto [entry, is_new] =
        by_name_.try_emplace(ResourceKey(name), Stated{.place = setting.place});
    v1::Calendar& calendar = entry->second.calendar;
    if (is_new) calendar.set_id(name);
    calendar.MergeFrom(part);
    BALLAST_RETURN_IF_ERROR(
        CheckLimit(calendar.week_size() + calendar.exceptions_size() + calendar.breaks_size(),
                   kMostTimesOff, "shifts, holidays and breakdowns"));
  }
  return absl::OkStatus();
}

const TableCalendars::Stated* TableCalendars::Find(std::string_view name) const {
  const auto found = by_name_.find(name.empty() ? kStandard : ResourceKey(name));
  return found == by_name_.end() ? nullptr : &found->second;
}

std::string TableCalendars::IdFor(std::string_view name) const {
  const Stated* stated = Find(name);
  return stated == nullptr ? "" : stated->calendar.id();
}

std::optional<WorkingLengths> TableCalendars::LengthsFor(std::string_view name) const {
  const Stated* stated = Find(name);
  return stated == nullptr ? std::nullopt : stated->lengths;
}

v1::Calendar TableCalendars::WithStandard(const v1::Calendar& own) const {
  const Stated* standard = Find(kStandard);
  if (standard == nullptr || &standard->calendar == &own) return own;
  v1::Calendar calendar = standard->calendar;
  if (!own.week().empty()) calendar.clear_week();
  calendar.MergeFrom(own);
  return calendar;
}

void TableCalendars::AddTo(v1::Problem& problem, const TableResources& resources,
                           TableFindings& findings) const {
  const std::string standard = IdFor(kStandard);
  std::set<std::string> timed;  // Resources whose calendars stand in for the standard one.
  for (v1::Resource& resource : *problem.mutable_resources()) {
    if (!resources.IsMachine(resource.id())) continue;
    resource.set_calendar(standard);
    timed.insert(resource.id());
  }
  std::set<std::string> chosen = {standard};
  for (const v1::Activity& activity : problem.activities()) chosen.insert(activity.calendar());

  for (const auto& [name, stated] : by_name_) {
    const std::string& id = stated.calendar.id();
    v1::Resource* resource = id == standard ? nullptr : resources.Find(id);
    if (resource != nullptr) {
      findings.Check(At(stated.place, GiveCalendar(id, standard, *resource)));
      if (stated.lengths) timed.insert(resource->id());
    } else if (!chosen.contains(id)) {
      findings.Check(BadInput(stated.place, ": ", Quoted(id),
                              " is no resource, and no row has it in a column \"Calendar\"",
                              resources.SuggestionFor(id)));
    }
    // A crew's days off are all that its calendar says, as its work has the standard one.
    const bool stands_alone =
        resource != nullptr && !timed.contains(resource->id()) && !chosen.contains(id);
    const v1::Calendar& calendar = *problem.add_calendars() =
        stands_alone ? stated.calendar : WithStandard(stated.calendar);
    if (!findings.has_errors())
      findings.Check(At(stated.place, WorkingTimeOf(calendar, problem).status()));
  }
  for (v1::Activity& activity : *problem.mutable_activities()) {
    if (activity.calendar().empty() && TakesTime(activity) && !AlwaysDemands(activity, timed)) {
      activity.set_calendar(standard);
    }
  }
}

}  // namespace ballast::tables
