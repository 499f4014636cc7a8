#include "core/formats/uncertainty/side_files.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/infinity.h"
#include "core/dates/calendar_conversion.h"
#include "core/formats/schedule/durations.h"
#include "core/formats/uncertainty/side_table.h"

namespace ballast::tables {
namespace {

// A milestone that is given time needs its calendar back, to count that time on.
void GiveCalendar(v1::Activity& activity) {
  if (activity.calendar().empty()) activity.set_calendar(activity.imported().calendar());
}

const v1::Distribution& DurationUnderWay(const v1::Activity& activity) {
  for (const v1::Mode& mode : activity.modes()) {
    const bool is_chosen = activity.modes_size() == 1 || mode.id() == activity.actual_mode();
    if (is_chosen && mode.has_duration()) return mode.duration();
  }
  return activity.duration();
}

// The working time since a running activity started.
double SpentOn(const v1::Activity& activity, const v1::Problem& problem) {
  const auto stated =
      std::ranges::find(problem.calendars(), activity.calendar(), &v1::Calendar::id);
  Calendar calendar;
  if (stated != problem.calendars().end()) {
    calendar = ToCalendar(*stated, ClockOf(problem).value_or(std::nullopt)).value_or(calendar);
  }
  const double start = activity.actual_start();
  if (!(start >= 0 && start <= problem.now() && problem.now() < kInfinity)) return 0;
  return calendar.WorkBy(problem.now()) - calendar.WorkBy(start);
}

// A percentage is of what is left. A time is for the whole activity, and shrinks as that is done.
absl::Status Estimate(const StatedRange& range, SideTable& table, const v1::Problem& problem,
                      v1::Activity& activity) {
  const auto replace = [&](v1::Distribution& target, double left, double share_left) {
    BALLAST_ASSIGN_OR_RETURN(target, table.Sized(range, activity, left, share_left));
    return absl::OkStatus();
  };
  if (range.HasTimes()) GiveCalendar(activity);
  if (activity.has_actual_start()) {
    const double whole = NominalOf(DurationUnderWay(activity));
    const double left = activity.has_remaining() ? NominalOf(activity.remaining())
                                                 : whole - SpentOn(activity, problem);
    return left > 0 ? replace(*activity.mutable_remaining(), left, left / std::max(whole, left))
                    : absl::OkStatus();
  }
  for (v1::Mode& mode : *activity.mutable_modes()) {
    if (mode.has_duration())
      BALLAST_RETURN_IF_ERROR(replace(*mode.mutable_duration(), NominalOf(mode.duration()), 1));
  }
  if (!activity.has_duration() && !activity.modes().empty()) return absl::OkStatus();
  const v1::Imported& imported = activity.imported();
  return replace(*activity.mutable_duration(), NominalOf(activity.duration()),
                 imported.has_share_left() ? imported.share_left() : 1);
}

void AddEstimates(SideTable& table, v1::Problem& problem) {
  std::vector<std::optional<StatedRange>> ranges;
  std::vector<int> winners(problem.activities_size(), -1);
  for (const Row* row : table.rows) {
    // A list of all the activities may have ranges for only some.
    const bool is_blank = std::ranges::all_of(
        table.columns.times(), [&](const auto& column) { return SaysNone((*row)[column.second]); });
    ranges.push_back(is_blank ? std::nullopt : table.RangeOf(*row));
    if (!ranges.back()) continue;
    for (const int i : table.Select(*row)) winners[i] = static_cast<int>(ranges.size()) - 1;
  }
  for (int i = 0; i < problem.activities_size(); ++i) {
    if (winners[i] < 0) continue;
    v1::Activity& activity = *problem.mutable_activities(i);
    const absl::Status status = Estimate(*ranges[winners[i]], table, problem, activity);
    if (!status.ok())
      table.findings.Check(*table.rows[winners[i]], At("for " + Quoted(activity.id()), status));
    if (table.findings.has_errors()) return;
  }
}

absl::StatusOr<double> ProbabilityOf(const Row& row, const ShareColumn& shares,
                                     const SideTable& table) {
  const int column = table.columns[Role::kProbability];
  const bool says_percent = FindUnit(table.columns.Meaning(column).unit) == &kPercent;
  if (shares.has_bare_percentages() && !says_percent && NumberIn(row[column])) {
    return BadInput(Quoted(row[column]),
                    " may be a score, and not a probability such as 30% or 0.3",
                    table.columns.CureBy(column, Role::kProbability, "%"));
  }
  if (!says_percent || !NumberIn(row[column])) return shares.Read(row[column], table.numbers);
  // A spreadsheet that has lost the cells' format writes 30% as 0.3.
  const auto is_whole = [](std::string_view text) {
    return GuessQuantity(text).value_or(Quantity()).number >= 1;
  };
  if (NumberIn(row[column]) > 0 && NumberIn(row[column]) < 1 && !table.columns.IsGiven(column) &&
      !table.cells.Any(column, is_whole)) {
    return BadInput(Quoted(row[column]), " may be a fraction, or a percentage; say which",
                    table.columns.CureBy(column, Role::kProbability),
                    table.columns.CureBy(column, Role::kProbability, "%"));
  }
  return shares.Read(row[column] + "%", table.numbers);
}

// Nothing if it has a fault, or no work to delay.
std::optional<v1::RiskEvent> RiskOf(const Row& row, double probability, SideTable& table,
                                    v1::Problem& problem) {
  v1::RiskEvent event;
  const std::string& id = table.Cell(row, Role::kId);
  event.set_name(table.Cell(row, Role::kName));
  event.set_id(id.empty() ? event.name() : id);
  if (event.id().empty() || event.id().size() > Limits::kLongestId)
    event.set_id(absl::StrCat("row ", row.number));
  event.set_probability(probability);
  event.set_touches_remaining(true);
  const std::optional<StatedRange> range = table.RangeOf(row);
  const std::vector<int> selected = table.Select(row);
  if (!range || selected.empty()) return std::nullopt;
  event.set_relative(!range->HasTimes());
  if (range->HasTimes() && range->HasShares()) {
    table.findings.Check(row,
                         BadInput("a risk's amounts must all be percentages, or all be times"));
  }
  for (const int i : selected) {
    event.add_activities(problem.activities(i).id());
    if (range->HasTimes()) GiveCalendar(*problem.mutable_activities(i));
  }
  absl::StatusOr<v1::Distribution> delay =
      table.Sized(*range, problem.activities(selected[0]), 1, 1);
  if (!table.findings.Check(row, delay.status())) return std::nullopt;
  *event.mutable_delay() = *std::move(delay);
  return event;
}

void AddRisks(SideTable& table, const Limits& limits, v1::Problem& problem) {
  std::set<std::string> ids;
  for (const v1::RiskEvent& event : problem.risk_events()) ids.insert(event.id());
  const ShareColumn shares(table.cells, table.columns[Role::kProbability]);
  int64_t reach = 0;
  for (const Row* row : table.rows) {
    const absl::StatusOr<double> probability = ProbabilityOf(*row, shares, table);
    table.findings.Check(*row, table.columns[Role::kProbability], probability.status());
    std::optional<v1::RiskEvent> event = RiskOf(*row, probability.value_or(0), table, problem);
    if (!event) continue;
    if (!ids.insert(event->id()).second)
      table.findings.Check(*row, BadInput("there is already a risk ", Quoted(event->id())));
    if (!table.findings.Check(CheckLimit(reach += event->activities_size(), limits.max_links,
                                         "activities under risks")))
      return;
    *problem.add_risk_events() = *std::move(event);
  }
}

}  // namespace

absl::StatusOr<Findings> ApplySideFile(Subject subject, Choices& choices, bool is_for_planning_file,
                                       v1::Problem& problem) {
  const std::string& bytes =
      subject == Subject::kRisks ? choices.request.risks() : choices.request.estimates();
  if (bytes.empty()) return Findings();
  BALLAST_ASSIGN_OR_RETURN(std::optional<Grid> grid, FindGrid(bytes, subject, choices));
  if (!grid) return ExplainMissingHeader(bytes, subject, choices);
  BALLAST_ASSIGN_OR_RETURN(Columns columns, Columns::Of(grid->header, subject, choices));
  SideTable table(*grid, std::move(columns), choices, problem, is_for_planning_file);
  if (table.rows.empty()) table.findings.Warn(kLeftOut, "the table has no rows");
  if (!table.findings.has_errors()) {
    subject == Subject::kRisks ? AddRisks(table, choices.limits, problem)
                               : AddEstimates(table, problem);
  }
  BALLAST_RETURN_IF_ERROR(table.findings.Errors(table.rows));
  return static_cast<const Findings&>(table.findings);
}

}  // namespace ballast::tables
