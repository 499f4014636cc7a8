#include "core/formats/planning/msproject/mspdi_calendar.h"

#include <algorithm>

#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr int kExceptionalDay = 0;  // As a DayType. Those of the week are 1 to 7.

Periods HoursOf(const XmlElement& day) {
  Periods periods;
  if (!day.Flag("DayWorking")) return periods;
  for (const XmlElement& time : day.Child("WorkingTimes").Children("WorkingTime")) {
    const std::string_view from = time.Raw("FromTime");
    const std::string_view to = time.Raw("ToTime");
    if (from.empty() || to.empty() || AddPeriod(from, to, periods)) continue;
    time.Fail(Quoted(from), " to ", Quoted(to), " is not a period of a day");
  }
  return periods;
}

int DayTypeOf(const XmlElement& day) {
  const int type = day.Code("DayType", kExceptionalDay);
  if (type >= 0 && type <= 7) return type;
  day.Refuse("DayType", "from 0 to 7");
  return kExceptionalDay;
}

// The days on which an exception falls, within its period.
class Recurrence {
 public:
  Recurrence(const XmlElement& exception, absl::CivilDay first)
      : first_(first),
        type_(exception.Code("Type", kDaily)),
        period_(std::max(1, exception.Code("Period", 1))),
        weekdays_(exception.Code("DaysOfWeek", 0)),
        month_(exception.Code("Month", first.month() - 1) + 1),
        month_day_(exception.Code("MonthDay", first.day())),
        item_(exception.Code("MonthItem", kAnyDay)),
        position_(exception.Code("MonthPosition", 0)) {}

  bool Covers(absl::CivilDay day) const {
    const absl::CivilMonth month(day);
    const bool is_in_turn = (month - absl::CivilMonth(first_)) % period_ == 0;
    const bool is_on_date =
        day == std::min(absl::CivilDay(month) + (month_day_ - 1), absl::CivilDay(month + 1) - 1);
    switch (type_) {
      case kYearlyByDate:
        return day.month() == month_ && is_on_date;
      case kYearlyByPosition:
        return day.month() == month_ && IsAtPosition(day);
      case kMonthlyByDate:
        return is_in_turn && is_on_date;
      case kMonthlyByPosition:
        return is_in_turn && IsAtPosition(day);
      case kWeekly:  // Weeks begin on Sunday.
        return (weekdays_ >> WeekdayOf(day) & 1) != 0 &&
               (day - first_ + WeekdayOf(first_)) / 7 % period_ == 0;
      case kOnWeekdays:
        return WeekdayOf(day) % 6 != 0;
      default:
        return (day - first_) % period_ == 0;
    }
  }

 private:
  enum Type {
    kDaily = 1,
    kYearlyByDate,
    kYearlyByPosition,
    kMonthlyByDate,
    kMonthlyByPosition,
    kWeekly,
    kOnWeekdays = 8
  };
  enum Item { kAnyDay, kWeekday, kWeekendDay, kSunday };
  static constexpr int kLast = 4;  // As a position. The first is 0.

  // As in "the second Tuesday", or "the last weekday".
  bool IsAtPosition(absl::CivilDay day) const {
    const auto is_item = [&](absl::CivilDay other) {
      if (item_ >= kSunday) return WeekdayOf(other) == item_ - kSunday;
      return item_ == kAnyDay || (WeekdayOf(other) % 6 == 0) == (item_ == kWeekendDay);
    };
    const int step = position_ == kLast ? 1 : -1;
    int others = 0;  // Before it in its month, or after it.
    for (absl::CivilDay other = day + step; other.month() == day.month(); other += step) {
      others += is_item(other) ? 1 : 0;
    }
    return is_item(day) && others == position_ % kLast;
  }

  const absl::CivilDay first_;
  const int type_;
  const int period_;
  const int weekdays_;  // A bit for each, from Sunday.
  const int month_;
  const int month_day_;
  const int item_;
  const int position_;
};

std::vector<absl::CivilDay> DaysOf(const XmlElement& element, int& days_left) {
  const std::optional<Moment> first = element.Child("TimePeriod").Date("FromDate");
  const std::optional<Moment> last = element.Child("TimePeriod").Date("ToDate");
  std::vector<absl::CivilDay> days;
  if (!first || !last) return days;
  const Recurrence recurrence(element, absl::CivilDay(*first));
  for (absl::CivilDay day(*first); day <= *last && element.is_sound(); ++day) {
    if (--days_left < 0) element.Fail("exceptions span more than ", kMostExceptionDays, " days");
    if (recurrence.Covers(day)) days.push_back(day);
  }
  return days;
}

void ReadWorkWeek(const XmlElement& week, int& days_left, StatedCalendar& calendar) {
  std::array<std::optional<Periods>, 7> changed;
  for (const XmlElement& list : {week, week.Child("WeekDays")}) {
    for (const XmlElement& day : list.Children("WeekDay")) {
      if (const int type = DayTypeOf(day); type > 0) changed[type - 1] = HoursOf(day);
    }
  }
  for (const absl::CivilDay day : DaysOf(week, days_left)) {
    if (const auto& periods = changed[WeekdayOf(day)]) calendar.other_weeks[day] = *periods;
  }
}

}  // namespace

// Of two exceptions that cover one day, the one that is read later holds. MS Project lists each day
// of a recurring one among the week's days as well, and other programs do not.
StatedCalendar ReadMspdiCalendar(const XmlElement& element, int& days_left) {
  StatedCalendar calendar{.name = element.Text("Name"),
                          .base = std::string(element.Raw("BaseCalendarUID"))};
  const auto read_exception = [&](const XmlElement& exception) {
    const Periods periods = HoursOf(exception);
    for (const absl::CivilDay day : DaysOf(exception, days_left))
      calendar.exceptions[day] = periods;
  };
  for (const XmlElement& week : element.Child("WorkWeeks").Children("WorkWeek")) {
    ReadWorkWeek(week, days_left, calendar);
  }
  std::ranges::for_each(element.Child("Exceptions").Children("Exception"), read_exception);
  for (const XmlElement& day : element.Child("WeekDays").Children("WeekDay")) {
    if (const int type = DayTypeOf(day); type != kExceptionalDay) {
      const Periods periods = HoursOf(day);
      calendar.week[type - 1] =
          periods.empty() && day.Flag("DayWorking") ? OfficeWeek()[1] : periods;
    } else {
      read_exception(day);
    }
  }
  return calendar;
}

}  // namespace ballast::planning
