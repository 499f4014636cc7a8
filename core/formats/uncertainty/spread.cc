#include "core/formats/uncertainty/spread.h"

#include <algorithm>

#include "core/dates/calendar_conversion.h"
#include "core/dates/clock.h"
#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr double kSecondsInDay = 86'400;

absl::StatusOr<Spread::Shape> ShapeOf(const SideTable& table, const CsvRow& row) {
  const std::string& cell = table.Cell(row, SideTable::Column::kDistribution);
  const std::string word = Keyword(cell);
  if (cell.empty() || word == "triangular" || word == "triangle") return Spread::Shape::kTriangular;
  if (word == "pert" || word == "betapert") return Spread::Shape::kPert;
  if (word == "uniform") return Spread::Shape::kUniform;
  return table.Fault(row, SideTable::Column::kDistribution,
                     Quoted(cell) + " is not triangular, pert or uniform");
}

// The working time of one day of the week, in the problem's unit.
double LengthOfWeekday(const v1::Calendar& calendar, int weekday, const Clock& clock) {
  v1::Calendar alone;
  for (const v1::Calendar::WeeklyHours& hours : calendar.week()) {
    if (std::ranges::count(hours.days(), weekday) == 0) continue;
    v1::Calendar::WeeklyHours& copy = *alone.add_week();
    copy.add_days(static_cast<v1::Weekday>(weekday));
    *copy.mutable_hours() = hours.hours();
  }
  return ToCalendar(alone, clock).value_or(Calendar()).work_in_cycle();
}

}  // namespace

absl::StatusOr<Spread> Spread::Of(const SideTable& table, const CsvRow& row) {
  using enum SideTable::Column;
  Spread spread;
  BALLAST_ASSIGN_OR_RETURN(spread.shape, ShapeOf(table, row));
  std::array columns = {kOptimistic, kMostLikely, kPessimistic};
  if (table.Cell(row, kOptimistic).empty() && table.Cell(row, kPessimistic).empty()) {
    columns.fill(kMostLikely);
  } else if (spread.shape == Shape::kUniform) {
    columns[1] = kOptimistic;
  }
  for (size_t k = 0; k < columns.size(); ++k) {
    if (table.Cell(row, columns[k]).empty()) {
      return table.Fault(row, columns[k], "give three amounts, or the most likely one alone");
    }
    BALLAST_ASSIGN_OR_RETURN(spread.points[k], table.AmountAt(row, columns[k]));
  }
  return spread;
}

absl::StatusOr<v1::Distribution> Spread::Sized(const std::function<double(Amount)>& size) const {
  const double min = size(points[0]);
  const double mode = size(points[1]);
  const double max = size(points[2]);
  if (min > mode || mode > max) {
    return BadInput("the amounts must rise from optimistic to pessimistic, but come to ", min, ", ",
                    mode, " and ", max);
  }
  v1::Distribution distribution;
  if (min == max) {
    distribution.set_fixed(min);
  } else if (shape == Shape::kUniform) {
    distribution.mutable_uniform()->set_min(min);
    distribution.mutable_uniform()->set_max(max);
  } else {
    v1::Distribution::ThreePoint& three =
        shape == Shape::kPert ? *distribution.mutable_pert() : *distribution.mutable_triangular();
    three.set_min(min);
    three.set_mode(mode);
    three.set_max(max);
  }
  return distribution;
}

TimeScale::TimeScale(const v1::Problem& problem, bool needs_units, Findings& findings)
    : problem_(problem),
      needs_units_(needs_units),
      findings_(findings),
      unit_seconds_(SecondsInUnit(problem.time_unit())) {
  for (const v1::Resource& resource : problem.resources()) {
    if (!resource.calendar().empty()) resource_calendars_[resource.id()] = resource.calendar();
  }
}

absl::Status TimeScale::Check(const Spread& spread) {
  for (const Amount amount : spread.points) {
    if (amount.value == 0 || amount.unit == Amount::Unit::kShare) continue;
    if (amount.unit == Amount::Unit::kUnstated) {
      if (needs_units_) return BadInput(amount.value, " needs a unit, such as %, hours or days");
    } else if (!unit_seconds_) {
      if (assumed_unit_.value_or(amount.unit) != amount.unit) {
        return BadInput("the problem has no known unit of time, so the table can use only one");
      }
      assumed_unit_ = amount.unit;
      findings_.Warn(kAssumed,
                     "the problem has no known unit of time, so the table's is taken to be it");
    }
  }
  return absl::OkStatus();
}

double TimeScale::TimeOf(Amount amount, const v1::Activity& activity) {
  using enum Amount::Unit;
  if (!unit_seconds_ || amount.unit == kUnstated) return amount.value;
  if (amount.unit != kDays && amount.unit != kWeeks) {
    const double seconds = amount.unit == kHours ? 3'600 : (amount.unit == kMinutes ? 60 : 1);
    return amount.value * seconds / *unit_seconds_;
  }
  const auto [entry, is_new] = lengths_.try_emplace(CalendarOf(activity));
  if (is_new) entry->second = LengthsOf(entry->first);
  return amount.value * (amount.unit == kDays ? entry->second.day : entry->second.week);
}

// Its own, or else that of the first resource, by id, that has one.
const std::string& TimeScale::CalendarOf(const v1::Activity& activity) const {
  if (!activity.calendar().empty()) return activity.calendar();
  for (const auto& [resource, calendar] : resource_calendars_) {
    if (activity.demands().contains(resource)) return calendar;
  }
  return activity.calendar();
}

TimeScale::Lengths TimeScale::LengthsOf(const std::string& calendar_id) const {
  const auto calendar = std::ranges::find(problem_.calendars(), calendar_id, &v1::Calendar::id);
  const double whole_day = kSecondsInDay / *unit_seconds_;
  if (calendar == problem_.calendars().end() || calendar->week().empty()) {
    return {whole_day, 7 * whole_day};
  }
  const Clock clock(absl::CivilSecond(), *unit_seconds_);
  Lengths lengths;
  for (int weekday = v1::WEEKDAY_MONDAY; weekday <= v1::WEEKDAY_SUNDAY; ++weekday) {
    const double length = LengthOfWeekday(*calendar, weekday, clock);
    lengths = {std::max(lengths.day, length), lengths.week + length};
  }
  return lengths;
}

}  // namespace ballast::planning
