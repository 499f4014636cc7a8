#include "core/report/times.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "core/report/numbers.h"

namespace ballast::report {
namespace {

constexpr double kSecondsInHour = 3600;
constexpr double kSecondsInDay = 24 * kSecondsInHour;
constexpr double kLongestSpanInSeconds = 3 * kSecondsInHour;
constexpr double kLongestSpanInMinutes = 90 * kSecondsInDay;

constexpr char kLongDay[] = "%a %-d %b %Y";
constexpr char kShortDay[] = "%-d %b %Y";

std::string InUnit(const std::string& number, std::string unit, const char* qualifier = "") {
  constexpr std::array kPlurals = {"seconds", "minutes", "hours", "shifts",
                                   "days",    "weeks",   "months"};
  if (number == "1" && std::ranges::count(kPlurals, unit) > 0) unit.pop_back();
  return unit.empty() ? number : absl::StrCat(number, " ", qualifier, unit);
}

}  // namespace

std::string FormatDate(absl::CivilSecond date, const std::string& format) {
  return absl::FormatTime(absl::StrReplaceAll(format, {{"%-d", absl::StrCat(date.day())}}),
                          absl::FromCivil(date, absl::UTCTimeZone()), absl::UTCTimeZone());
}

Times::Times(const v1::Problem& problem, double span)
    : unit_(problem.time_unit()), clock_(ClockOf(problem).value_or(std::nullopt)) {
  if (!clock_) return;
  const double seconds = span * clock_->unit_seconds();
  if (seconds > 0 && seconds <= kLongestSpanInSeconds) precision_ = Precision::kSecond;
  if (seconds > kLongestSpanInMinutes) precision_ = Precision::kDay;
}

std::string Times::Point(double time) const {
  return precision_ == Precision::kDay ? FormatDate(FinishDay(time), kLongDay) : Limit(time);
}

std::string Times::By(double time) const {
  if (clock_) return "by " + Point(time);
  return time < 0 ? Length(-time) + " before the start" : "within " + Point(time);
}

std::string Times::Brief(double time) const {
  if (!clock_) return FormatRoundedUp(time);
  if (precision_ == Precision::kDay) return FormatDate(FinishDay(time), kShortDay);
  return FormatEnd(time, BriefFormat(FinishDay(time)));
}

std::string Times::BriefStart(double time) const {
  if (!clock_) return FormatRoundedUp(time);
  const absl::CivilSecond date = Rounded(time);
  if (precision_ == Precision::kDay) return FormatDate(date, kShortDay);
  return Format(date, BriefFormat(absl::CivilDay(date)));
}

std::string Times::Range(double start, double finish) const {
  const std::string to = Brief(finish);
  const std::string from = Rounded(start) < Rounded(finish) || !clock_ ? BriefStart(start) : to;
  const std::string last = clock_ ? to : WithUnit(to);
  return from == to ? last : absl::StrCat(from, " to ", last);
}

std::string Times::Limit(double time) const {
  return clock_ ? FormatEnd(time, kLongDay) : Moment(time);
}

std::string Times::Moment(double time) const {
  return clock_ ? Format(Rounded(time), kLongDay) : WithUnit(FormatRoundedUp(time));
}

std::string Times::Cell(double time) const {
  if (clock_) return Format(Rounded(time), "%Y-%m-%d");
  // Simulated times have seven digits, but a large clock needs those after them.
  return std::abs(time) < 1e5 ? absl::StrFormat("%.7g", time) : absl::StrFormat("%.2f", time);
}

std::string Times::Length(double length, bool is_working_time) const {
  return WithUnit(FormatNumber(length), is_working_time);
}

std::string Times::WithUnit(const std::string& number, bool is_working_time) const {
  if (is_working_time && unit_.empty()) return number + " of working time";
  return InUnit(number, unit_, is_working_time ? "working " : "");
}

std::string Times::Elapsed(double length) const {
  constexpr double kMostHoursInSmallUnits = 3;
  if (clock_ && precision_ != Precision::kDay && clock_->unit_seconds() < kSecondsInHour) {
    const double hours = length * clock_->unit_seconds() / kSecondsInHour;
    if (hours > kMostHoursInSmallUnits) return InUnit(FormatRoughly(hours), "hours");
  }
  return InUnit(ElapsedNumber(length), ElapsedUnit());
}

std::string Times::ElapsedNumber(double length) const {
  const bool in_days = clock_ && precision_ == Precision::kDay;
  return FormatRoughly(in_days ? length * clock_->unit_seconds() / kSecondsInDay : length);
}

std::string Times::ElapsedUnit() const { return precision_ == Precision::kDay ? "days" : unit_; }

std::string Times::Move(double from, double to) const {
  const std::string length =
      precision_ == Precision::kDay
          ? FormatCount(std::abs(FinishDay(to) - FinishDay(from)), "day", "days")
          : Elapsed(std::abs(to - from));
  return length + (to > from ? " later" : " earlier");
}

absl::CivilSecond Times::Rounded(double time) const {
  const absl::CivilSecond date = clock_ ? clock_->DateOf(time) : absl::CivilSecond();
  return precision_ == Precision::kSecond ? date : absl::CivilMinute(date + 30);
}

std::string Times::Format(absl::CivilSecond date, const std::string& day_format) const {
  return FormatDate(date, day_format + (precision_ == Precision::kSecond ? " %H:%M:%S" : " %H:%M"));
}

std::string Times::FormatEnd(double time, const std::string& day_format) const {
  const absl::CivilSecond date = Rounded(time);
  const absl::CivilDay day = FinishDay(time);
  if (day == absl::CivilDay(date)) return Format(date, day_format);
  return FormatDate(day, day_format + (precision_ == Precision::kSecond ? " 24:00:00" : " 24:00"));
}

const char* Times::BriefFormat(absl::CivilDay day) const {
  return clock_ && day.year() == clock_->start().year() ? "%-d %b" : kShortDay;
}

absl::CivilDay Times::FinishDay(double time) const {
  return absl::CivilDay(Rounded(time) - (time == 0 ? 0 : 1));
}

}  // namespace ballast::report
