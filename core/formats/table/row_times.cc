#include "core/formats/table/row_times.h"

#include <algorithm>
#include <cmath>

#include "core/findings/errors.h"
#include "core/formats/table/row_kinds.h"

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

std::optional<double> PlannedDuration(const StatedTimes& times) {
  return FirstOf(times, {Role::kDuration, Role::kMostLikely, Role::kMean, Role::kOptimistic});
}

DayEdge EdgeOf(Role role) {
  if (role == Role::kActualFinish) return DayEdge::kEndOrNow;
  return role == Role::kEarliestStart || role == Role::kActualStart ? DayEdge::kBeginning
                                                                    : DayEdge::kEnd;
}

}  // namespace

bool RowTimes::Read(const CsvRow& row, std::optional<WorkingLengths> lengths, double pieces,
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
  const double set_up = FirstOf(times, {Role::kSetUp}).value_or(0);
  if (set_up > 0 && !PlannedDuration(times)) times[Role::kDuration] = 0;
  times = Stretched(times, pieces, set_up);
  is_read = findings_.Check(row, SetDuration(row, times, activity));
  // Planning tools fill the columns of progress in every row.
  return (activity.has_actual_finish() || ReadProgress(row, times, activity)) && is_read;
}

absl::Status RowTimes::SetDuration(const CsvRow& row, const StatedTimes& times,
                                   v1::Activity& activity) const {
  return SetStatedDuration(Keyword(row[columns_[Role::kDistribution]]), shape_, times, columns_,
                           activity);
}

// A remaining duration comes before a percentage.
bool RowTimes::ReadProgress(const CsvRow& row, const StatedTimes& times, v1::Activity& activity) {
  const double planned = PlannedDuration(times).value_or(0);
  double left = 0;
  if (const int column = columns_[Role::kRemaining]; !SaysNotApplicable(row[column])) {
    v1::Distribution& remaining = *activity.mutable_remaining();
    if (!findings_.Check(row, column, ReadRemaining(row, remaining))) return false;
    left = remaining.has_fixed() ? remaining.fixed()
                                 : (remaining.uniform().min() + remaining.uniform().max()) / 2;
  } else {
    const std::string& cell = row[columns_[Role::kPercentComplete]];
    if (SaysNotApplicable(cell)) return true;
    const absl::StatusOr<double> done = style_.numbers().ReadPercentage(cell);
    if (!findings_.Check(row, columns_[Role::kPercentComplete], done.status())) return false;
    if (*done == 0) return true;
    v1::Activity rest;
    if (!SetDuration(row, Stretched(times, 1 - *done), rest).ok()) return false;
    *activity.mutable_remaining() = rest.duration();
    left = planned * (1 - *done);
    if (left == 0) activity.mutable_remaining()->set_fixed(0);
  }
  if (!activity.has_actual_start()) InferProgress(row, planned, left, activity);
  return true;
}

std::string RowTimes::UnitOf(int column) const {
  const std::string& unit = columns_.Meaning(column).unit;
  return unit.empty() ? Keyword(units_[column]) : unit;
}

absl::StatusOr<double> RowTimes::ReadCell(const CsvRow& row, Role role, v1::Activity& activity) {
  const int column = columns_[role];
  const std::string& cell = row[column];
  if (role == Role::kDue && style_.IsBeforeStart(cell, UnitOf(column))) {
    findings_.WarnOf(row, kAssumed,
                     "it was due before the start, and its lateness is counted only from then");
    return 0;
  }
  if (role == Role::kEarliestStart && style_.IsBeforeStart(cell, UnitOf(column))) return 0;
  if (role == Role::kActualStart || role == Role::kActualFinish)
    return style_.ReadActual(cell, EdgeOf(role), UnitOf(column));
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
void RowTimes::InferProgress(const CsvRow& row, double planned, double left,
                             v1::Activity& activity) {
  const v1::Distribution remaining = activity.remaining();
  activity.clear_remaining();
  if (left == planned || IsSameSum(left, planned)) return;
  if (left == 0) {
    findings_.WarnOf(
        row, kAssumed,
        "with no time remaining and no actual dates, it is taken to have finished at time 0");
    activity.set_actual_start(0);
    activity.set_actual_finish(0);
  } else if (left < planned && !columns_.Has(Role::kActualStart)) {
    findings_.WarnOf(row, kAssumed,
                     "with less time remaining than its duration, it is taken to be under way");
    activity.set_actual_start(std::max(0.0, style_.problem().now() - (planned - left)));
    *activity.mutable_remaining() = remaining;
  } else if (activity.duration().has_fixed() || !activity.has_duration()) {
    findings_.WarnOf(row, kAssumed,
                     "it has no actual start, so its remaining duration replaces its duration");
    *activity.mutable_duration() = remaining;
  } else {
    findings_.WarnOf(
        row, kLeftOut,
        "it has no actual start, so its estimate is read and its remaining duration is not");
  }
}

}  // namespace ballast
