#include "core/dates/calendar_conversion.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/infinity.h"
#include "core/base/status_macros.h"

namespace ballast {
namespace {

constexpr int kDaySeconds = 86'400;
constexpr int kWeekDays = 7;
constexpr int kMostIrregularDays = kMostIrregularYears * 366;
constexpr int kMostPeriodsInDay = 24;

// The periods that begin on one day, in order, in seconds from its midnight.
using Hours = std::vector<Interval>;
using Week = std::array<Hours, kWeekDays>;  // From Monday, as `absl::Weekday` counts.

absl::Status FieldError(const std::string& field, const std::string& cause) {
  return absl::InvalidArgumentError(absl::StrCat(field, " ", cause));
}

std::optional<int> SecondsOfDay(absl::string_view text) {
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(absl::StripAsciiWhitespace(text), absl::MaxSplits(':', 1));
  uint32_t hour = 0;
  uint32_t minute = 0;
  if (parts.second.size() != 2 || !absl::SimpleAtoi(parts.first, &hour) ||
      !absl::SimpleAtoi(parts.second, &minute) || minute >= 60 || hour > (minute > 0 ? 23 : 24)) {
    return std::nullopt;
  }
  return hour * 3600 + minute * 60;
}

// Adds to the periods that the day has already.
absl::Status AddHours(const google::protobuf::RepeatedPtrField<std::string>& stated,
                      const std::string& field, Hours& hours) {
  if (std::ssize(hours) + stated.size() > kMostPeriodsInDay) {
    return FieldError(field, absl::StrCat("gives a day more than ", kMostPeriodsInDay, " periods"));
  }
  for (int k = 0; k < stated.size(); ++k) {
    const std::string place = absl::StrCat(field, ".hours[", k, "]");
    const std::pair<absl::string_view, absl::string_view> ends =
        absl::StrSplit(stated[k], absl::MaxSplits('-', 1));
    const std::optional<int> start = SecondsOfDay(ends.first);
    const std::optional<int> end = SecondsOfDay(ends.second);
    if (!start || !end || *start == kDaySeconds) {
      return FieldError(place, "must be a period such as \"07:00-12:00\"");
    }
    const Interval period{1.0 * *start, 1.0 * *end + (*end > *start ? 0 : kDaySeconds)};
    if (std::ranges::any_of(hours, [&](Interval other) {
          return other.start < period.end && period.start < other.end;
        })) {
      return FieldError(place, "overlaps another period of the same day");
    }
    hours.insert(std::ranges::upper_bound(hours, period.start, {}, &Interval::start), period);
  }
  return absl::OkStatus();
}

absl::StatusOr<Week> WeekOf(const v1::Calendar& stated) {
  Week week;
  if (stated.week().empty()) week.fill({{0, kDaySeconds}});
  for (int k = 0; k < stated.week_size(); ++k) {
    const std::string field = absl::StrCat("week[", k, "]");
    if (stated.week(k).days().empty()) return FieldError(field, "names no day");
    for (const int day : stated.week(k).days()) {
      if (day < v1::WEEKDAY_MONDAY || day > v1::WEEKDAY_SUNDAY) {
        return FieldError(field, "has a day that is not one of MONDAY to SUNDAY");
      }
      BALLAST_RETURN_IF_ERROR(AddHours(stated.week(k).hours(), field, week[day - 1]));
    }
  }
  for (int day = 0; day < kWeekDays; ++day) {
    const Hours& next = week[(day + 1) % kWeekDays];
    if (!week[day].empty() && !next.empty() &&
        week[day].back().end > kDaySeconds + next.front().start) {
      const std::string name = v1::Weekday_Name(day + 1).substr(sizeof("WEEKDAY"));
      return FieldError("week", absl::StrCat("has a night shift on ", name,
                                             " that overlaps the next day's first period"));
    }
  }
  return week;
}

absl::StatusOr<int64_t> DayOf(const std::string& text, const std::string& field,
                              absl::CivilDay first) {
  const std::optional<absl::CivilSecond> date = ParseIsoDate(text);
  if (!date || *date != absl::CivilDay(*date)) {
    return FieldError(field, "must be a day such as \"2027-03-26\"");
  }
  return absl::CivilDay(*date) - first;
}

absl::Status TooLate(const std::string& field) {
  return FieldError(
      field, absl::StrCat("ends more than ", kMostIrregularYears, " years after the start date"));
}

// The hours of each day from `first` to the last exception, where an exception sets them.
absl::StatusOr<std::vector<std::optional<Hours>>> ExceptionalDays(const v1::Calendar& stated,
                                                                  absl::CivilDay first) {
  std::vector<std::optional<Hours>> days;
  for (int k = stated.exceptions_size() - 1; k >= 0; --k) {
    const v1::Calendar::Exception& exception = stated.exceptions(k);
    const std::string field = absl::StrCat("exceptions[", k, "]");
    const std::string& last_day =
        exception.last_day().empty() ? exception.first_day() : exception.last_day();
    BALLAST_ASSIGN_OR_RETURN(const int64_t from,
                             DayOf(exception.first_day(), field + ".first_day", first));
    BALLAST_ASSIGN_OR_RETURN(const int64_t to, DayOf(last_day, field + ".last_day", first));
    if (to < from) return FieldError(field, "ends before it begins");
    if (to > kMostIrregularDays) return TooLate(field);
    Hours hours;
    BALLAST_RETURN_IF_ERROR(AddHours(exception.hours(), field, hours));
    days.resize(std::max(std::ssize(days), to + 1));
    for (int64_t day = std::max<int64_t>(from, 0); day <= to; ++day) {
      if (!days[day]) days[day] = hours;
    }
  }
  return days;
}

// `time_off` has the calendar's breaks, which are over by `regular_from`.
absl::StatusOr<std::optional<Calendar>> WithDays(const v1::Calendar& stated, const Clock& clock,
                                                 std::vector<Interval> time_off,
                                                 double regular_from) {
  const absl::CivilDay first = absl::CivilDay(clock.start()) - 1;  // Its night may reach time 0.
  BALLAST_ASSIGN_OR_RETURN(const Week week, WeekOf(stated));
  BALLAST_ASSIGN_OR_RETURN(const auto exceptions, ExceptionalDays(stated, first));
  const double day_length = kDaySeconds / clock.unit_seconds();
  if (regular_from > kMostIrregularDays * day_length) return TooLate("a break");
  regular_from = std::max(regular_from, clock.TimeOf(first + std::ssize(exceptions) + 1));

  const auto time_of = [&](int day, double seconds) {
    return clock.TimeOf(absl::CivilSecond(first + day) + static_cast<int64_t>(seconds));
  };
  const int day_count = static_cast<int>(regular_from / day_length) + 3 * kWeekDays;
  double busy_until = 0;
  for (int day = 0; day < day_count; ++day) {
    const Hours& usual = week[static_cast<int>(absl::GetWeekday(first + day))];
    for (const Interval period :
         day < std::ssize(exceptions) ? exceptions[day].value_or(usual) : usual) {
      time_off.push_back({busy_until, time_of(day, period.start)});
      busy_until = std::max(busy_until, time_of(day, period.end));
    }
  }
  time_off.push_back({busy_until, time_of(day_count, 0)});
  return Calendar::Without(std::move(time_off), regular_from, kWeekDays * day_length);
}

}  // namespace

absl::StatusOr<Calendar> ToCalendar(const v1::Calendar& stated, const std::optional<Clock>& clock) {
  std::vector<Interval> breaks;
  double last_end = 0;
  for (const v1::Calendar::Break& off : stated.breaks()) {
    if (!std::isfinite(off.start()) || !std::isfinite(off.end()) || off.end() < off.start()) {
      return FieldError(absl::StrCat("breaks[", breaks.size(), "]"),
                        "must have finite times, and must not end before it starts");
    }
    breaks.push_back({off.start(), off.end()});
    last_end = std::max(last_end, off.end());
  }
  std::optional<Calendar> calendar;
  if (stated.week().empty() && stated.exceptions().empty()) {
    calendar = Calendar::Without(std::move(breaks), last_end, /*cycle=*/0);
  } else if (clock) {
    BALLAST_ASSIGN_OR_RETURN(calendar, WithDays(stated, *clock, std::move(breaks), last_end));
  } else {
    return FieldError(stated.week().empty() ? "exceptions" : "week",
                      "needs the problem's start_date");
  }
  if (!calendar) return FieldError("week", "has no working hours, so the calendar never works");
  return *std::move(calendar);
}

std::optional<Availability> ToAvailability(
    const v1::Resource& stated, absl::FunctionRef<const Calendar*(const std::string&)> find,
    int& periods_left) {
  std::vector<Availability::Entry> entries;
  for (const v1::Resource::Availability& entry : stated.availability()) {
    const Interval span{std::max(0.0, entry.start()),
                        entry.has_end() ? std::max(0.0, entry.end()) : kInfinity};
    entries.push_back({span, find(entry.calendar()), entry.capacity()});
  }
  return Availability::Of(stated.capacity(), entries, periods_left);
}

}  // namespace ballast
