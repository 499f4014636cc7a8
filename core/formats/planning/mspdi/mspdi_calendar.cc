#include "core/formats/planning/mspdi/mspdi_calendar.h"

#include <algorithm>

#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr int kExceptionalDay = 0;  // As a DayType. Those of the week are 1 to 7.
constexpr int kDailyRecurrence = 1;

Periods HoursOf(const XmlElement& day) {
  Periods periods;
  if (!day.Flag("DayWorking")) return periods;
  for (const XmlElement& time : day.Child("WorkingTimes").Children("WorkingTime")) {
    const std::string_view from = time.Raw("FromTime");
    const std::string_view to = time.Raw("ToTime");
    if (from.empty() || to.empty() || AddPeriod(from, to, periods)) continue;
    time.Fail(absl::StrCat(Quoted(from), " to ", Quoted(to), " is not a period of a day"));
  }
  return periods;
}

int DayTypeOf(const XmlElement& day) {
  const int type = day.Code("DayType", kExceptionalDay);
  if (type >= 0 && type <= 7) return type;
  day.Refuse("DayType", "from 0 to 7");
  return kExceptionalDay;
}

class MspdiCalendarReader {
 public:
  explicit MspdiCalendarReader(int& days_left) : days_left_(days_left) {}

  // Of two that cover one day, the one that is read later holds.
  StatedCalendar Read(const XmlElement& element, Findings& findings) && {
    calendar_.name = element.Text("Name");
    for (const XmlElement& week : element.Child("WorkWeeks").Children("WorkWeek")) ReadWeek(week);
    bool recurs = false;
    for (const XmlElement& exception : element.Child("Exceptions").Children("Exception")) {
      if (exception.Code("Type", kDailyRecurrence) == kDailyRecurrence) {
        ReadException(exception, std::max(1, exception.Code("Period", 1)));
      } else {
        recurs = true;
      }
    }
    bool lists_days = false;  // MS Project lists each occurrence as a day of its own as well.
    for (const XmlElement& day : element.Child("WeekDays").Children("WeekDay")) {
      if (const int type = DayTypeOf(day); type != kExceptionalDay) {
        calendar_.week[type - 1] = UsualHoursOf(day);
      } else {
        ReadException(day, 1);
        lists_days = true;
      }
    }
    if (recurs && !lists_days) {
      findings.WarnOf(Quoted(calendar_.name), kLeftOut,
                      "recurring exceptions are left out of calendars that do not list their days");
    }
    return std::move(calendar_);
  }

 private:
  static Periods UsualHoursOf(const XmlElement& day) {
    const Periods periods = HoursOf(day);
    return periods.empty() && day.Flag("DayWorking") ? OfficeWeek()[1] : periods;
  }

  std::vector<absl::CivilDay> DaysOf(const XmlElement& element, int step) {
    const std::optional<Moment> first = element.Child("TimePeriod").Date("FromDate");
    const std::optional<Moment> last = element.Child("TimePeriod").Date("ToDate");
    std::vector<absl::CivilDay> days;
    if (!first || !last) return days;
    for (absl::CivilDay day(*first); day <= *last; day += step) {
      if (days_left_ == 0) {
        element.Fail(absl::StrCat("exceptions cover more than ", kMostExceptionDays, " days"));
        break;
      }
      --days_left_;
      days.push_back(day);
    }
    return days;
  }

  void ReadException(const XmlElement& exception, int step) {
    const Periods periods = HoursOf(exception);
    for (const absl::CivilDay day : DaysOf(exception, step)) calendar_.exceptions[day] = periods;
  }

  // Another week, for a time.
  void ReadWeek(const XmlElement& week) {
    std::array<std::optional<Periods>, 7> changed;
    for (const XmlElement& list : {week, week.Child("WeekDays")}) {
      for (const XmlElement& day : list.Children("WeekDay")) {
        if (const int type = DayTypeOf(day); type > 0) changed[type - 1] = HoursOf(day);
      }
    }
    for (const absl::CivilDay day : DaysOf(week, 1)) {
      if (const auto& periods = changed[WeekdayOf(day)]) calendar_.exceptions[day] = *periods;
    }
  }

  int& days_left_;
  StatedCalendar calendar_;
};

}  // namespace

StatedCalendar ReadMspdiCalendar(const XmlElement& element, int& days_left, Findings& findings) {
  return MspdiCalendarReader(days_left).Read(element, findings);
}

}  // namespace ballast::planning
