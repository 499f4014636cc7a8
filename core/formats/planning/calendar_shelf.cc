#include "core/formats/planning/calendar_shelf.h"

#include <algorithm>

#include "core/findings/errors.h"
#include "core/formats/planning/record.h"

namespace ballast::planning {
namespace {

constexpr int kMostBases = 8;
constexpr int kMostCalendarsInUse = 1'000;

}  // namespace

absl::StatusOr<int> CalendarShelf::Find(std::string_view key, int depth) {
  if (const auto known = positions_.find(key); known != positions_.end()) return known->second;
  if (depth > kMostBases) return BadInput("calendar ", Quoted(key), " is based on itself");
  BALLAST_ASSIGN_OR_RETURN(std::optional<StatedCalendar> stated, read_(key));
  BALLAST_ASSIGN_OR_RETURN(const int position,
                           Derive(key, std::move(stated).value_or(StatedCalendar{}), depth));
  positions_.emplace(key, position);
  return position;
}

absl::StatusOr<int> CalendarShelf::Derive(std::string_view key, StatedCalendar stated, int depth) {
  WorkPattern pattern{.id = key.empty() ? "office" : FieldText(key), .name = stated.name};
  std::optional<int> base;
  if (!stated.base.empty()) {
    BALLAST_ASSIGN_OR_RETURN(base, Find(stated.base, depth + 1));
    pattern.week = calendars_[*base].week;
    pattern.exceptions = calendars_[*base].exceptions;
  } else if (std::ranges::none_of(stated.week, [](const auto& day) { return day.has_value(); })) {
    pattern.week = OfficeWeek();
    findings_.WarnOf(
        Quoted(pattern.name.empty() ? pattern.id : pattern.name), kAssumed,
        "calendars that are missing or empty are taken as Monday to Friday, 08:00-12:00 and "
        "13:00-17:00");
  }
  for (size_t day = 0; day < stated.week.size(); ++day) {
    if (stated.week[day]) pattern.week[day] = *stated.week[day];
  }
  for (auto& [day, periods] : stated.exceptions) pattern.exceptions[day] = std::move(periods);
  if (base && pattern.week == calendars_[*base].week &&
      pattern.exceptions == calendars_[*base].exceptions) {
    return *base;
  }
  return Keep(std::move(pattern));
}

absl::StatusOr<int> CalendarShelf::Intersect(int a, int b) {
  if (a == b) return a;
  const auto known = intersections_.find({a, b});
  if (known != intersections_.end()) return known->second;
  BALLAST_ASSIGN_OR_RETURN(const int both, Keep(Intersection(calendars_[a], calendars_[b])));
  intersections_[{a, b}] = both;
  return both;
}

absl::StatusOr<int> CalendarShelf::Keep(WorkPattern pattern) {
  exception_days_ += std::ssize(pattern.exceptions);
  BALLAST_RETURN_IF_ERROR(CheckLimit(exception_days_, kMostExceptionDays, "days of exceptions"));
  calendars_.push_back(std::move(pattern));
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(calendars_), kMostCalendarsInUse, "calendars"));
  return static_cast<int>(calendars_.size()) - 1;
}

}  // namespace ballast::planning
