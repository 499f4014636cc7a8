#pragma once

#include <optional>
#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/dates/clock.h"

namespace ballast::report {

// Writes a problem's times: as dates if it has a start date, and otherwise as numbers in its unit.
// All that people read goes through one of these, so that a time is never rounded in two ways.
//
// Numbers are rounded up, which keeps a promise true. Dates go to the nearest minute, or second in
// a project of a few hours. In one of several months, a forecast names only the day.
class Times {
 public:
  // `span` is the length of the project.
  Times(const v1::Problem& problem, double span);

  const std::optional<Clock>& clock() const { return clock_; }

  // "21.44 hours" or "Fri 5 Mar 2027 15:30". Midnight ends the day before, at 24:00.
  std::string Point(double time) const;

  // "within 21.44 hours", "2 hours before the start" or "by Fri 5 Mar 2027 15:30".
  std::string By(double time) const;

  // For tables and charts: "21.44", "5 Mar 15:30" or "5 Mar 2027".
  std::string Brief(double time) const;

  // The same for a start, where midnight begins its day.
  std::string BriefStart(double time) const;

  // "2 to 21.44 hours" or "1 Mar 2027 to 5 Mar 2027".
  std::string Range(double start, double finish) const;

  // As `Point`, but a date always has its time of day: for a latest start or finish.
  std::string Limit(double time) const;

  // The same for a time from which something holds, where midnight begins its day.
  std::string Moment(double time) const;

  // For a spreadsheet: "21.43512" or "2027-03-05 15:30".
  std::string Cell(double time) const;

  // The date that `Cell` writes, if there is a clock.
  absl::CivilSecond Rounded(double time) const;

  // A length in the problem's unit: "1.5 hours", "1 working hour".
  std::string Length(double length, bool is_working_time = false) const;
  std::string WithUnit(const std::string& number, bool is_working_time = false) const;

  // An estimate of a length of elapsed time, in days where forecasts name only the day: "13 days".
  // Hundreds of minutes are given in hours, but not as a bare number, whose unit is `ElapsedUnit`.
  std::string Elapsed(double length) const;
  std::string ElapsedNumber(double length) const;
  std::string ElapsedUnit() const;

  // "3 days later". Between two days it is the count that a reader would make on a calendar.
  std::string Move(double from, double to) const;

 private:
  enum class Precision { kSecond, kMinute, kDay };

  std::string Format(absl::CivilSecond date, const std::string& day_format) const;
  std::string FormatEnd(double time, const std::string& day_format) const;
  const char* BriefFormat(absl::CivilDay day) const;
  absl::CivilDay FinishDay(double time) const;

  std::string unit_;
  std::optional<Clock> clock_;
  Precision precision_ = Precision::kMinute;
};

// `format` is as for strftime, and "%-d" is the day of the month without padding.
std::string FormatDate(absl::CivilSecond date, const std::string& format);

}  // namespace ballast::report
