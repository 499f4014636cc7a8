#include "core/formats/table/time_style.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "core/dates/clock.h"
#include "core/findings/errors.h"

namespace ballast::tables {
namespace {

constexpr double kSecondsInHour = 3600;

bool IsExactUnit(const TimeUnit& unit) {
  return unit.seconds > 0 && unit.seconds <= kSecondsInHour && !unit.is_elapsed;
}

std::optional<double> BareNumber(std::string_view cell) {
  const std::optional<Quantity> quantity = GuessQuantity(cell);
  return quantity && quantity->unit == nullptr ? std::optional(quantity->number) : std::nullopt;
}

std::optional<std::string> SerialDate(std::string_view cell) {
  const double serial = BareNumber(cell).value_or(0);
  return MayBeSerialDate(serial) ? std::optional(DateOfSerial(serial)) : std::nullopt;
}

}  // namespace

bool IsClockTime(std::string_view cell) { return !GuessQuantity(cell) && ParseTimeOfDay(cell); }

void TimeStyle::Observe(std::string_view cell) {
  numbers_.Observe(cell);
  dates_.Observe(cell);
}

void TimeStyle::ObservePoint(std::string_view cell) {
  if (const std::optional<double> number = BareNumber(cell)) {
    bare_points_ = {std::min(bare_points_.start, *number), std::max(bare_points_.end, *number)};
  }
}

void TimeStyle::ObserveUnit(std::string_view cell) {
  const std::optional<Quantity> quantity = GuessQuantity(cell);
  if (unit_ != nullptr || !quantity || quantity->number == 0 || quantity->unit == nullptr ||
      quantity->unit == &kPercent)
    return;
  unit_ = quantity->unit;
  problem_.set_time_unit(unit_->name);
}

void TimeStyle::NameUnit(std::string_view word) {
  if (is_unit_named_ || !IsTimeUnit(word)) return;
  is_unit_named_ = true;
  unit_ = FindTimeUnit(word);
  problem_.set_time_unit(unit_->name);
}

absl::Status TimeStyle::StartAt(std::string_view date, bool has_working_week) {
  const absl::StatusOr<WrittenDate> start =
      dates_.Read(SerialDate(date).value_or(std::string(date)));
  start_status_ = At("the start", start.status());
  if (unit_ == nullptr || unit_->seconds == 0) {
    start_status_.Update(BadInput("a start date needs durations in minutes, hours, days or weeks; ",
                                  "name their unit", CureBySetting("Unit=days")));
  }
  if (!start.ok() || !start_status_.ok()) return start_status_;
  problem_.set_start_date(start->Iso());
  constexpr double kDaysInYear = 366;
  const auto serial = static_cast<double>(start->day - DayOfSerial(0));
  const auto [least, most] = bare_points_;
  has_serial_dates_ = MayBeSerialDate(least) && MayBeSerialDate(most) &&
                      least >= serial - kDaysInYear && most <= serial + 5 * kDaysInYear;
  const bool is_in_hours = has_working_week && unit_->seconds > kSecondsInHour;
  problem_.set_time_unit(is_in_hours ? "hours"
                                     : std::string(absl::StripPrefix(unit_->name, "elapsed ")));
  return absl::OkStatus();
}

void TimeStyle::SetWorkingWeek(WorkingLengths lengths, Calendar calendar) {
  lengths_ = lengths;
  calendar_ = std::move(calendar);
}

absl::Status TimeStyle::CheckUnitsAgree(const Quantity& quantity) {
  has_bare_number_ |= quantity.unit == nullptr;
  if (quantity.unit != nullptr && quantity.unit != unit_) {
    const bool converts = start_status_.ok() ? quantity.unit->seconds > 0
                                             : IsExactUnit(*quantity.unit) && IsExactUnit(*unit_);
    if (!converts) {
      return BadInput(
          "this is in ", quantity.unit->name, ", but other times are in ", unit_->name,
          start_status_.ok()
              ? ""
              : Phrase::Of("; a start and a working week say how long a day is",
                           CureBySetting("Start=DATE"), CureBySetting("Working week=Mon-Fri")));
    }
    has_other_unit_ = true;
  }
  if (is_unit_named_ || !has_bare_number_ || !has_other_unit_) return absl::OkStatus();
  is_unit_named_ = true;  // So that it is said once.
  return BadInput("times are in several units, and some have none; name theirs",
                  CureBySetting("Unit=hours"));
}

// Reads "1h 30m" too, and "1:30" as one and a half of `usual`.
absl::StatusOr<Quantity> TimeStyle::ReadAmount(std::string_view cell, const TimeUnit* usual) const {
  absl::StatusOr<Quantity> plain = numbers_.ReadQuantity(cell);
  if (plain.ok() || cell.find_first_of("0123456789") != 0) return plain;
  std::vector<std::string_view> parts = SplitList(cell, ":");
  std::string text = absl::StrReplaceAll(Folded(cell), {{" ", ""}, {"min", "m"}, {"hr", "h"}});
  if (parts.size() == 2 || parts.size() == 3) {
    if (parts.size() == 2 && (usual == nullptr || !IsExactUnit(*usual) || usual->seconds < 60)) {
      return BadInput(Quoted(cell),
                      " may be hours and minutes, or minutes and seconds; name its unit",
                      CureBySetting("Unit=hours"));
    }
    const char* marks = parts.size() == 2 && usual->seconds < kSecondsInHour ? "ms" : "hms";
    text.clear();
    for (size_t k = 0; k < parts.size(); ++k) text += std::string(parts[k]) + marks[k];
  }
  absl::Duration length;
  if (!absl::ParseDuration(text, &length) || length == absl::InfiniteDuration()) return plain;
  if (usual == nullptr || !IsExactUnit(*usual)) usual = FindTimeUnit("hours");
  return Quantity{absl::ToDoubleSeconds(length) / usual->seconds, usual};
}

absl::StatusOr<TimeSpan> TimeStyle::ReadSpan(std::string_view cell, std::string_view unit,
                                             std::optional<WorkingLengths> lengths) {
  BALLAST_ASSIGN_OR_RETURN(Quantity quantity,
                           ReadAmount(cell, IsTimeUnit(unit) ? FindTimeUnit(unit) : unit_));
  if (quantity.number == 0) return TimeSpan();
  if (quantity.unit == &kPercent) return BadInput("expected a time, but found ", Quoted(cell));
  if (quantity.unit == nullptr) quantity.unit = FindTimeUnit(unit);
  if (unit_ == nullptr && quantity.unit != nullptr) {
    unit_ = quantity.unit;
    problem_.set_time_unit(unit_->name);
  }
  BALLAST_RETURN_IF_ERROR(CheckUnitsAgree(quantity));
  const TimeUnit* stated = quantity.unit != nullptr ? quantity.unit : unit_;
  if (stated == nullptr || problem_.time_unit() == stated->name) return TimeSpan{quantity.number};
  return TimeSpan{quantity.number * lengths.value_or(lengths_).SecondsIn(*stated) /
                      SecondsInUnit(problem_.time_unit()).value_or(1),
                  stated->is_elapsed};
}

absl::StatusOr<double> TimeStyle::ReadPoint(std::string_view cell, DayEdge edge,
                                            std::string_view unit) {
  if (const std::optional<std::string> date = SerialDateIn(cell, unit))
    return TimeOfDate(*date, edge, problem_);
  if (const std::optional<Quantity> quantity = GuessQuantity(cell)) {
    BALLAST_ASSIGN_OR_RETURN(const TimeSpan span, ReadSpan(cell, unit));
    const TimeUnit* stated = quantity->unit != nullptr ? quantity->unit : FindTimeUnit(unit);
    constexpr double kLatestTime = 1e12;  // Validation refuses more.
    if (!calendar_ || span.length == 0 || span.length > kLatestTime ||
        !IsWorkingUnit(stated != nullptr ? *stated : *unit_)) {
      return span.length;
    }
    return calendar_->EarliestAfterWork(span.length);
  }
  if (!LooksLikeDate(cell)) {
    return BadInput("expected a number, or a date such as 2027-03-01 07:00, but found ",
                    Quoted(cell));
  }
  BALLAST_RETURN_IF_ERROR(start_status_);
  return TimeOfDate(cell, edge, problem_, dates_);
}

absl::StatusOr<double> TimeStyle::ReadActual(std::string_view cell, DayEdge edge,
                                             std::string_view unit) {
  const std::optional<Clock> clock = ClockOf(problem_).value_or(std::nullopt);
  if (!IsClockTime(cell) || !clock) return ReadPoint(cell, edge, unit);
  if (!problem_.has_now())
    return BadInput("a time with no date needs the present, to give the day",
                    CureBySetting("Now=DATE"));
  const WrittenDate date{absl::CivilDay(clock->DateOf(problem_.now())), ParseTimeOfDay(cell)};
  BALLAST_ASSIGN_OR_RETURN(const double time, TimeOfDate(date.Iso(), edge, problem_));
  if (time > problem_.now()) return BadInput(Quoted(cell), " is still to come today; add its date");
  return time;
}

std::optional<std::string> TimeStyle::SerialDateIn(std::string_view cell,
                                                   std::string_view unit) const {
  return has_serial_dates_ && !IsTimeUnit(unit) ? SerialDate(cell) : std::nullopt;
}

bool TimeStyle::IsBeforeStart(std::string_view cell, std::string_view unit) const {
  const absl::StatusOr<WrittenDate> date =
      dates_.Read(SerialDateIn(cell, unit).value_or(std::string(cell)));
  const std::optional<absl::CivilSecond> start = ParseIsoDate(problem_.start_date());
  return date.ok() && start && date->At(DayEdge::kEnd) < *start;
}

}  // namespace ballast::tables
