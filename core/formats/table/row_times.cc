#include "core/formats/table/row_times.h"

#include <algorithm>
#include <cmath>

#include "core/formats/errors.h"
#include "core/formats/table/row_kinds.h"
#include "core/formats/table/stated_duration.h"

namespace ballast {
namespace {

void SetDates(const StatedTimes& times, v1::Activity& activity) {
  const auto set = [&](Role role, void (v1::Activity::*setter)(double)) {
    if (times.contains(role)) (activity.*setter)(times.at(role));
  };
  set(Role::kEarliestStart, &v1::Activity::set_earliest_start);
  set(Role::kLatestStart, &v1::Activity::set_latest_start);
  set(Role::kLatestFinish, &v1::Activity::set_latest_finish);
  set(Role::kDue, &v1::Activity::set_due);
  set(Role::kActualStart, &v1::Activity::set_actual_start);
  set(Role::kActualFinish, &v1::Activity::set_actual_finish);
}

DayEdge EdgeOf(Role role) {
  if (role == Role::kActualFinish) return DayEdge::kEndOrNow;
  return role == Role::kEarliestStart || role == Role::kActualStart ? DayEdge::kBeginning
                                                                    : DayEdge::kEnd;
}

}  // namespace

bool RowTimes::Read(const CsvRow& row, std::optional<WorkingLengths> lengths,
                    v1::Activity& activity) {
  lengths_ = lengths;
  StatedTimes times;
  bool is_read = true;
  for (const auto& [role, column] : time_columns_) {
    const bool is_blank =
        role >= Role::kRemaining ? SaysNotApplicable(row[column]) : SaysNone(row[column]);
    if (is_blank || role == Role::kRemaining) continue;
    const absl::StatusOr<double> time = ReadCell(row, role, activity);
    is_read &= findings_.Check(row, column, time.status());
    times[role] = time.value_or(0);
  }
  if (!is_read) return false;
  SetDates(times, activity);
  if (activity.has_actual_start() && !style_.problem().has_now()) {
    findings_.Check(
        BadInput(columns_.Place(columns_.header(), columns_[Role::kActualStart]),
                 ": it needs the present time, in a row such as \"Now, 12\" above the header"));
  }
  // Planning tools fill this column in every row.
  if (const int column = columns_[Role::kRemaining];
      !activity.has_actual_finish() && !SaysNotApplicable(row[column])) {
    is_read = findings_.Check(row, column, ReadRemaining(row, *activity.mutable_remaining()));
  }
  const std::string shape = Keyword(row[columns_[Role::kDistribution]]);
  is_read &= findings_.Check(row, SetStatedDuration(shape, shape_, times, columns_, activity));
  if (is_read && activity.has_remaining() && !activity.has_actual_start()) {
    const auto planned =
        FirstOf(times, {Role::kDuration, Role::kMostLikely, Role::kMean, Role::kOptimistic});
    InferProgress(row, planned.value_or(0), activity);
  }
  return is_read;
}

std::string RowTimes::UnitOf(int column) const {
  const std::string& unit = columns_.Meaning(column).unit;
  return unit.empty() ? Keyword(units_[column]) : unit;
}

absl::StatusOr<double> RowTimes::ReadCell(const CsvRow& row, Role role, v1::Activity& activity) {
  const int column = columns_[role];
  const std::string& cell = row[column];
  if (role == Role::kDue && style_.IsBeforeStart(cell)) {
    findings_.WarnOf(row,
                     "it was due before the start, and its lateness is counted only from then");
    return 0;
  }
  if (role == Role::kEarliestStart && style_.IsBeforeStart(cell)) return 0;
  if (HoldsPointsInTime(role)) return style_.ReadPoint(cell, EdgeOf(role), UnitOf(column));
  if (role == Role::kVariance) {
    BALLAST_ASSIGN_OR_RETURN(const double variance, style_.numbers().ReadNumber(cell));
    BALLAST_ASSIGN_OR_RETURN(const TimeSpan unit,
                             style_.ReadSpan("1", UnitOf(columns_.middle()), lengths_));
    return std::sqrt(variance) * unit.length;
  }
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan span, style_.ReadSpan(cell, UnitOf(column), lengths_));
  if (span.is_elapsed && activity.on_break() == v1::Activity::ON_BREAK_UNSPECIFIED) {
    activity.set_on_break(v1::Activity::ON_BREAK_RUN_THROUGH);
  }
  return span.length;
}

// Reads "3", or the range "4..10".
absl::Status RowTimes::ReadRemaining(const CsvRow& row, v1::Distribution& remaining) {
  const std::string_view cell = row[columns_[Role::kRemaining]];
  const std::string unit = UnitOf(columns_[Role::kRemaining]);
  const size_t dots = cell.find("..");
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan min,
                           style_.ReadSpan(Trimmed(cell.substr(0, dots)), unit, lengths_));
  if (dots == std::string_view::npos) {
    remaining.set_fixed(min.length);
    return absl::OkStatus();
  }
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan max,
                           style_.ReadSpan(Trimmed(cell.substr(dots + 2)), unit, lengths_));
  if (min.length > max.length)
    return BadInput("the range ", Quoted(cell), " ends before it begins");
  remaining.mutable_uniform()->set_min(min.length);
  remaining.mutable_uniform()->set_max(max.length);
  return absl::OkStatus();
}

// Reads a remaining duration for a row that has no actual start.
void RowTimes::InferProgress(const CsvRow& row, double planned, v1::Activity& activity) {
  const v1::Distribution remaining = activity.remaining();
  activity.clear_remaining();
  const double left = remaining.has_fixed()
                          ? remaining.fixed()
                          : (remaining.uniform().min() + remaining.uniform().max()) / 2;
  if (left == planned || IsSameSum(left, planned)) return;
  if (left == 0) {
    findings_.WarnOf(
        row, "with no time remaining and no actual dates, it is taken to have finished at time 0");
    activity.set_actual_start(0);
    activity.set_actual_finish(0);
  } else if (left < planned && !columns_.Has(Role::kActualStart)) {
    findings_.WarnOf(row,
                     "with less time remaining than its duration, it is taken to be under way");
    activity.set_actual_start(std::max(0.0, style_.problem().now() - (planned - left)));
    *activity.mutable_remaining() = remaining;
  } else if (activity.duration().has_fixed() || !activity.has_duration()) {
    findings_.WarnOf(row,
                     "it has no actual start, so its remaining duration replaces its duration");
    *activity.mutable_duration() = remaining;
  } else {
    findings_.WarnOf(
        row, "it has no actual start, so its estimate is read and its remaining duration is not");
  }
}

}  // namespace ballast
