#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/infinity.h"
#include "core/formats/schedule/working_week.h"
#include "core/formats/sheet/choices.h"
#include "core/formats/text/dates.h"
#include "core/formats/text/numbers.h"
#include "core/model/calendar.h"

namespace ballast::tables {

// A length of time, in the problem's unit.
struct TimeSpan {
  double length = 0;
  bool is_elapsed = false;  // Whether it was given in a unit that takes no notice of calendars.
};

// Whether `cell` is a time of day, such as "07:30", that could not be a number.
bool IsClockTime(std::string_view cell);

// A spreadsheet saves a date that has lost its format as a count of days, its serial number. These
// are those from 2009 to 2064.
inline bool MayBeSerialDate(double number) { return number >= 40'000 && number <= 60'000; }

// Turns a table's lengths of time and its dates into the problem's numbers.
class TimeStyle {
 public:
  // It sets the unit and the start date of `problem`, which outlives it.
  TimeStyle(char separator, const v1::ImportProblemRequest& request, v1::Problem& problem)
      : numbers_(separator, request.decimal_mark()),
        dates_(request.date_order()),
        problem_(problem) {}

  const v1::Problem& problem() const { return problem_; }
  const NumberStyle& numbers() const { return numbers_; }
  const DateStyle& dates() const { return dates_; }

  // Notes the decimal mark, or the order of day and month, that `cell` shows. Call it for every
  // cell with a time before reading any.
  void Observe(std::string_view cell);

  // Call it as well for every point in time whose column or setting names no unit.
  void ObservePoint(std::string_view cell);

  // Whether those points are a spreadsheet's serial numbers of dates. `StartAt` decides.
  bool has_serial_dates() const { return has_serial_dates_; }

  // If no unit is named, that of the first such cell is the table's.
  void ObserveUnit(std::string_view cell);

  // The first unit that is named so is that of numbers without one.
  void NameUnit(std::string_view word);

  // Sets the date of time 0, after every unit is named and every cell observed. With a working
  // week, a table in days or weeks gives a problem in hours.
  absl::Status StartAt(std::string_view date, bool has_working_week);

  // OK once there is a start date, and otherwise what is wrong.
  const absl::Status& start_status() const { return start_status_; }

  // Makes days and weeks those of the table's standard working week.
  void SetWorkingWeek(WorkingLengths lengths, Calendar calendar);

  // `unit` is that of the cell's column, if it has one. `lengths` replace the standard ones.
  absl::StatusOr<TimeSpan> ReadSpan(std::string_view cell, std::string_view unit = "",
                                    std::optional<WorkingLengths> lengths = std::nullopt);

  // Reads a date, or a time since the start. A day or a week of that is a working one.
  absl::StatusOr<double> ReadPoint(std::string_view cell, DayEdge edge, std::string_view unit = "");

  // The same for something that has happened. A time of day alone is on the day of `now`.
  absl::StatusOr<double> ReadActual(std::string_view cell, DayEdge edge, std::string_view unit);

  // Whether `cell` is a date that is over before the start.
  bool IsBeforeStart(std::string_view cell, std::string_view unit = "") const;

 private:
  absl::StatusOr<Quantity> ReadAmount(std::string_view cell, const TimeUnit* usual) const;
  absl::Status CheckUnitsAgree(const Quantity& quantity);
  std::optional<std::string> SerialDateIn(std::string_view cell, std::string_view unit) const;

  NumberStyle numbers_;
  DateStyle dates_;
  Interval bare_points_ = {kInfinity, -kInfinity};  // The least and the greatest.
  v1::Problem& problem_;
  absl::Status start_status_ =
      BadInput("calendar dates need a start, such as a row \"Start,2027-03-01\" above the header",
               CureBySetting("Start=DATE"));
  WorkingLengths lengths_;
  std::optional<Calendar> calendar_;
  const TimeUnit* unit_ = nullptr;  // Of numbers without one.
  bool is_unit_named_ = false;
  bool has_bare_number_ = false;
  bool has_other_unit_ = false;
  bool has_serial_dates_ = false;
};

}  // namespace ballast::tables
