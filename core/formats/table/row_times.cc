#include "core/formats/table/row_times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/formats/schedule/durations.h"
#include "core/formats/table/row_kinds.h"

namespace ballast::tables {
namespace {

struct DateColumn {
  Role role;
  DayEdge edge;
  void (v1::Activity::*set)(double);
};

constexpr auto kDateColumns = std::to_array<DateColumn>({
    {Role::kEarliestStart, DayEdge::kBeginning, &v1::Activity::set_earliest_start},
    {Role::kLatestStart, DayEdge::kEnd, &v1::Activity::set_latest_start},
    {Role::kLatestFinish, DayEdge::kEnd, &v1::Activity::set_latest_finish},
    {Role::kDue, DayEdge::kDue, &v1::Activity::set_due},
    {Role::kActualStart, DayEdge::kBeginning, &v1::Activity::set_actual_start},
    {Role::kActualFinish, DayEdge::kEndOrNow, &v1::Activity::set_actual_finish},
});

}  // namespace

double ShareDoneOfStatus(std::string_view cell) {
  // SAP lists several codes, as in "REL CNF PRT".
  const auto is_final_code = [](std::string_view word) {
    return IsOneOf(std::string(word), " CNF TECO CLSD DLV ");
  };
  const bool is_done =
      SaysYes(cell) ||
      IsOneOf(Keyword(cell),
              " done complete completed finished closed shipped cancelled canceled ") ||
      std::ranges::any_of(SplitList(cell, " "), is_final_code);
  return is_done ? 1 : 0;
}

RowTimes::RowTimes(OpenTasks& table, const Row& units)
    : columns_(table.columns),
      time_columns_(columns_.times()),
      units_(units),
      shape_(table.settings.WordOf(Setting::Kind::kDistribution)),
      shares_done_(table.cells, columns_[Role::kPercentComplete]),
      style_(table.times),
      findings_(table.findings) {}

bool RowTimes::Read(const Row& row, std::optional<WorkingLengths> lengths, double pieces,
                    v1::Activity& activity) {
  lengths_ = lengths;
  StatedTimes times;
  bool is_read = ReadDates(row, activity);
  for (const auto& [role, first] : time_columns_) {
    if (!HoldsEstimates(role) && role != Role::kSetUp) continue;
    for (const int column : columns_.All(role)) {
      if (role == Role::kSetUp ? SaysNotApplicable(row[column]) : SaysNone(row[column])) continue;
      const absl::StatusOr<double> time = ReadLength(row, column, times, activity);
      is_read &= findings_.Check(row, column, time.status());
      times[role] += time.value_or(0);
    }
  }
  if (!is_read) return false;
  const double set_up = FirstOf(times, {Role::kSetUp}).value_or(0);
  const std::optional<double> each =
      FirstOf(times, {Role::kDuration, Role::kMostLikely, Role::kMean, Role::kOptimistic});
  if (set_up > 0 && !each) times[Role::kDuration] = 0;
  const auto spread =
      SpreadOf(times, Keyword(row[columns_[Role::kDistribution]]), shape_, columns_);
  if (!findings_.Check(row, spread.status())) return false;
  if (spread->kind_case() != v1::Distribution::KIND_NOT_SET)
    *activity.mutable_duration() = Stretched(*spread, pieces, set_up);
  // Planning tools fill the columns of progress in every row.
  return activity.has_actual_finish() ||
         ReadProgress(row, each.value_or(0) * pieces + set_up, activity);
}

bool RowTimes::ReadDates(const Row& row, v1::Activity& activity) {
  bool is_read = true;
  for (const auto& [role, edge, set] : kDateColumns) {
    const int column = columns_[role];
    const std::string& cell = row[column];
    if (SaysNotApplicable(cell) || (role == Role::kDue && SaysOpen(cell))) continue;
    absl::StatusOr<double> time = 0.0;
    if (role == Role::kActualStart || role == Role::kActualFinish) {
      time = style_.ReadActual(cell, edge, UnitOf(column));
    } else if (role != Role::kEarliestStart || !style_.IsBeforeStart(cell, UnitOf(column))) {
      time = style_.ReadPoint(cell, edge, UnitOf(column));
    }
    is_read &= findings_.Check(row, column, time.status());
    if (time.ok()) (activity.*set)(*time);
  }
  return is_read;
}

std::string RowTimes::UnitOf(int column) const {
  const std::string& unit = columns_.Meaning(column).unit;
  return unit.empty() ? Keyword(units_[column]) : unit;
}

absl::StatusOr<double> RowTimes::ReadLength(const Row& row, int column, const StatedTimes& so_far,
                                            v1::Activity& activity) {
  const Quantity stated = style_.numbers().ReadQuantity(row[column]).value_or(Quantity{-1});
  if (stated.number >= 0 &&
      (stated.unit != nullptr ? stated.unit : FindUnit(UnitOf(column))) == &kPercent) {
    if (so_far.contains(Role::kDuration)) return so_far.at(Role::kDuration) * stated.number / 100;
    return BadInput("a percentage needs a duration to be a share of");
  }
  if (stated.number >= 0 && columns_.RoleOf(column) == Role::kVariance) {
    BALLAST_ASSIGN_OR_RETURN(const TimeSpan unit,
                             style_.ReadSpan("1", UnitOf(columns_.middle()), lengths_));
    return std::sqrt(stated.number) * unit.length;
  }
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan span,
                           style_.ReadSpan(row[column], UnitOf(column), lengths_));
  if (span.is_elapsed && activity.on_break() == v1::Activity::ON_BREAK_UNSPECIFIED) {
    activity.set_on_break(v1::Activity::ON_BREAK_RUN_THROUGH);
  }
  return span.length;
}

// Reads "3", or the range "4..10".
absl::StatusOr<v1::Distribution> RowTimes::ReadRemaining(const Row& row) {
  const std::string_view cell = row[columns_[Role::kRemaining]];
  const std::string unit = UnitOf(columns_[Role::kRemaining]);
  const size_t dots = cell.find("..");
  v1::Distribution remaining;
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan min,
                           style_.ReadSpan(Trimmed(cell.substr(0, dots)), unit, lengths_));
  remaining.set_fixed(min.length);
  if (dots == std::string_view::npos) return remaining;
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan max,
                           style_.ReadSpan(Trimmed(cell.substr(dots + 2)), unit, lengths_));
  if (min.length > max.length)
    return BadInput("the range ", Quoted(cell), " ends before it begins");
  remaining.mutable_uniform()->set_min(min.length);
  remaining.mutable_uniform()->set_max(max.length);
  return remaining;
}

// A remaining duration comes before a percentage.
bool RowTimes::ReadProgress(const Row& row, double planned, v1::Activity& activity) {
  double left = 0;
  if (const int column = columns_[Role::kRemaining]; !SaysNotApplicable(row[column])) {
    const absl::StatusOr<v1::Distribution> remaining = ReadRemaining(row);
    if (!findings_.Check(row, column, remaining.status())) return false;
    left = NominalOf(*activity.mutable_remaining() = *remaining);
  } else {
    const std::string& cell = row[columns_[Role::kPercentComplete]];
    const absl::StatusOr<double> done =
        GuessQuantity(cell) ? shares_done_.Read(cell, style_.numbers()) : ShareDoneOfStatus(cell);
    if (!findings_.Check(row, columns_[Role::kPercentComplete], done.status())) return false;
    if (*done == 0) return true;
    *activity.mutable_remaining() = Stretched(activity.duration(), 1 - *done);
    left = planned * (1 - *done);
  }
  if (!activity.has_actual_start()) InferProgress(row, planned, left, activity);
  return true;
}

// Reads a remaining duration for a row that has no actual start.
void RowTimes::InferProgress(const Row& row, double planned, double left, v1::Activity& activity) {
  const v1::Distribution remaining = activity.remaining();
  activity.clear_remaining();
  if (left == planned || IsSameSum(left, planned)) return;
  if (left == 0) {
    findings_.NoteOf(row, kAssumed,
                     "done, with no actual dates, so it counts as finished at time 0");
    activity.set_actual_start(0);
    activity.set_actual_finish(0);
  } else if (left < planned && !columns_.Has(Role::kActualStart)) {
    findings_.NoteOf(row, kAssumed, "with less time remaining than its duration, it is under way");
    activity.set_actual_start(std::max(0.0, style_.problem().now() - (planned - left)));
    *activity.mutable_remaining() = remaining;
  } else {
    findings_.NoteOf(row, kAssumed,
                     "it has no actual start, so what remains is its whole duration");
    const bool keeps_spread =
        remaining.has_fixed() && !activity.duration().has_fixed() && planned > 0;
    *activity.mutable_duration() =
        keeps_spread ? Stretched(activity.duration(), left / planned) : remaining;
  }
}

}  // namespace ballast::tables
