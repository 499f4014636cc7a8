#include "core/formats/table/task_table.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/formats/schedule/problem_writer.h"
#include "core/formats/schedule/summaries.h"
#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/grid.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/constraints.h"
#include "core/formats/table/judge/judge.h"
#include "core/formats/table/outline.h"
#include "core/formats/table/row_groups.h"
#include "core/formats/table/row_kinds.h"
#include "core/formats/table/row_times.h"
#include "core/formats/table/settings/changeovers.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/settings/table_availability.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/table_activities.h"
#include "core/formats/table/table_links.h"
#include "core/formats/table/table_resources.h"
#include "core/formats/table/totals.h"

namespace ballast::tables {
namespace {

class TableReader {
 public:
  TableReader(Grid& grid, Columns columns, const Choices& choices)
      : grid_(grid),
        choices_(choices),
        columns_(std::move(columns)),
        findings_(std::move(grid.findings), columns_),
        rows_(SortRows(grid, columns_, findings_)),
        cells_(rows_.tasks),
        times_(grid.separator, choices.request, problem_),
        resources_({columns_, cells_, findings_}, times_.numbers(), choices.request, problem_) {}

  absl::StatusOr<ProblemFile> Read() && {
    const Limits& limits = choices_.limits;
    if (rows_.tasks.empty())
      return BadInput("row ", columns_.header().number, ": no activities follow the header");
    BALLAST_RETURN_IF_ERROR(settings_.Read(rows_.above, grid_, choices_, findings_));
    ObserveTimes();
    ObservePoints();
    const TableCalendars calendars(settings_, times_, findings_);
    OpenTasks table{
        {columns_, cells_, findings_}, settings_, calendars, limits, resources_, times_, problem_};
    StateCapacities(table);
    resources_.FindColumns(rows_.capacities);
    std::optional<RowsById> naming = JudgeColumns(table);
    ReadProjectTimes();
    const Outline outline(rows_.tasks, columns_, findings_);
    const std::vector<RowGroup> groups = GroupRows(outline.work(), columns_, findings_);
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(groups), limits.max_activities, "activities"));
    RowTimes row_times(table, rows_.units);
    AddActivities(groups, row_times, table);
    resources_.ReportMissingCapacities();
    SetPresent();
    NoteAssumedShape();
    AddChangeovers(table);
    calendars.AddTo(problem_, resources_, findings_);
    AddAvailability(table);
    resources_.ScaleCapacities();
    StatedSchedule schedule = ScheduleOf(outline, groups, row_times);
    AddTableLinks(table, outline, groups, std::move(naming), schedule);
    DoubtHiddenTotals(groups, columns_, schedule, findings_);
    RefuseLackOfDurations();
    BALLAST_RETURN_IF_ERROR(findings_.Errors(rows_.tasks));
    if (schedule.relations.empty() && groups.size() > 1 && !columns_.Has(Role::kMachine)) {
      findings_.Warn(kAssumed, "there are no links, so no activity waits for another");
    }
    schedule.frame = std::move(problem_);
    Flatten(schedule, limits.max_links);
    return ProblemFile{ProblemOf(std::move(schedule)), static_cast<const Findings&>(findings_)};
  }

 private:
  // Takes the problem's activities, which are those of the groups, and adds the outline's other
  // rows.
  StatedSchedule ScheduleOf(const Outline& outline, const std::vector<RowGroup>& groups,
                            RowTimes& row_times) {
    StatedSchedule schedule;
    std::vector<const Row*> sources;
    for (v1::Activity& activity : *problem_.mutable_activities()) {
      sources.push_back(groups[sources.size()].rows[0]);
      schedule.rows.push_back({std::move(activity)});
    }
    problem_.clear_activities();
    std::map<const Row*, int> summaries = {{nullptr, kNoRow}};
    for (const Row* row : outline.others()) {
      const bool is_summary = outline.TypeOf(row) == RowType::kSummary;
      summaries[row] = static_cast<int>(sources.size());
      sources.push_back(row);
      v1::Activity& activity =
          schedule.rows
              .emplace_back(ScheduleRow{.kind = is_summary ? ScheduleRow::Kind::kSummary
                                                           : ScheduleRow::Kind::kHammock})
              .activity;
      const std::string& id = (*row)[columns_[Role::kId]];
      activity.set_id(id.empty() ? absl::StrCat("row ", row->number) : id);
      activity.set_name((*row)[columns_[Role::kName]]);
      if (is_summary) row_times.ReadDates(*row, activity);
    }
    for (int i = 0; i < std::ssize(sources); ++i) {
      schedule.rows[i].parent = summaries.at(outline.ParentOf(sources[i]));
      if (!columns_.Has(Role::kConstraint)) continue;
      findings_.Check(*sources[i], columns_[Role::kConstraint],
                      AddConstraint(*sources[i], i, columns_, times_, schedule));
    }
    return schedule;
  }

  // The first unit that is found is the table's, so the durations come first.
  void ObserveTimes() {
    if (const Setting* unit = settings_.Find(Setting::Kind::kUnit))
      times_.NameUnit(unit->values[0]);
    for (const auto& [role, column] : columns_.times()) {
      times_.NameUnit(columns_.Meaning(column).unit);
      times_.NameUnit(Keyword(rows_.units[column]));
      for (const FilledCell& cell : cells_[column]) {
        times_.Observe(cell.text);
        times_.ObserveUnit(cell.text);
      }
    }
    for (const auto& [column, filled] : cells_.by_column()) {
      const std::vector<Role>& hints = columns_.Meaning(column).hints;
      const bool may_be_read =
          !hints.empty() && (HoldsTimes(hints.front()) || hints.front() == Role::kLag);
      for (const FilledCell& cell : filled) {
        if (may_be_read || LooksLikeDate(cell.text)) times_.Observe(cell.text);
      }
    }
  }

  void ObservePoints() {
    for (const auto& [column, filled] : cells_.by_column()) {
      const HeaderMeaning& meaning = columns_.Meaning(column);
      const Role role = meaning.role.value_or(meaning.hints.empty() ? Role::kId : meaning.hints[0]);
      if (!HoldsPointsInTime(role) || !meaning.unit.empty() ||
          IsTimeUnit(Keyword(rows_.units[column]))) {
        continue;
      }
      for (const FilledCell& cell : filled) times_.ObservePoint(cell.text);
    }
    for (const auto kind :
         {Setting::Kind::kNow, Setting::Kind::kDeadline, Setting::Kind::kBreakdown}) {
      for (const Setting* setting : settings_.Of(kind)) {
        if (!setting->unit.empty()) continue;
        for (const std::string& value : setting->values) times_.ObservePoint(value);
      }
    }
  }

  void ReadProjectTimes() {
    for (const auto kind : {Setting::Kind::kNow, Setting::Kind::kDeadline}) {
      const Setting* setting = settings_.Find(kind);
      if (setting == nullptr) continue;
      const bool is_now = kind == Setting::Kind::kNow;
      absl::StatusOr<double> time = BadInput("expected one time after ", Quoted(setting->label),
                                             ", but found ", setting->values.size(), " cells");
      if (setting->values.size() == 1 || LooksLikeDate(setting->Joined())) {
        time = times_.ReadPoint(setting->Joined(), is_now ? DayEdge::kBeginning : DayEdge::kEnd,
                                setting->unit);
      }
      // A planning tool's title block may have a data date that nothing else depends on.
      if (!time.ok() && is_now && setting->label != "now" && !setting->is_option) {
        findings_.Note(kLeftOut, setting->place, " is ignored: ", time.status());
        continue;
      }
      findings_.Check(At(setting->place, time.status()));
      is_now ? problem_.set_now(time.value_or(0)) : problem_.set_deadline(time.value_or(0));
    }
  }

  // Without dates, work that remains counts from the present.
  void SetPresent() {
    if (problem_.has_now() ||
        std::ranges::none_of(problem_.activities(), &v1::Activity::has_actual_start))
      return;
    problem_.set_now(0);
    if (problem_.start_date().empty() && cells_[columns_[Role::kActualStart]].empty()) return;
    findings_.Check(
        BadInput("some work has begun, so the table needs the present, such as a row \"Now\" above "
                 "the header",
                 CureBySetting(problem_.start_date().empty() ? "Now=TIME" : "Now=DATE")));
  }

  void RefuseLackOfDurations() {
    const auto is_filled = [&](const auto& entry) {
      return (HoldsEstimates(entry.first) || entry.first == Role::kSetUp) &&
             !cells_[entry.second].empty();
    };
    if (rows_.tasks.size() < 2 || std::ranges::any_of(columns_.times(), is_filled) ||
        !choices_.request.estimates().empty())
      return;
    findings_.Check(
        BadInput("no row has a duration; say which column holds them, or give them as estimates",
                 Cure{"columns", "", "duration"}, Cure{"estimates"}));
  }

  void NoteAssumedShape() {
    const auto is_triangular = [](const auto& way) { return way.duration().has_triangular(); };
    const auto has_triangle = [&](const v1::Activity& activity) {
      return is_triangular(activity) || std::ranges::any_of(activity.modes(), is_triangular);
    };
    if (settings_.WordOf(Setting::Kind::kDistribution).empty() &&
        !columns_.Has(Role::kDistribution) &&
        std::ranges::any_of(problem_.activities(), has_triangle)) {
      findings_.Note(kAssumed, "three-point estimates are read as triangular",
                     CureBySetting("Distribution=pert"));
    }
  }

  Grid& grid_;
  const Choices& choices_;
  v1::Problem problem_;
  Columns columns_;
  TableFindings findings_;
  const SortedRows rows_;
  const TableCells cells_;
  TableSettings settings_;
  TimeStyle times_;
  TableResources resources_;
};

}  // namespace

absl::StatusOr<ProblemFile> ReadTaskTable(Grid grid, const Choices& choices) {
  BALLAST_ASSIGN_OR_RETURN(Columns columns, Columns::Of(grid.header, Subject::kTasks, choices));
  return TableReader(grid, std::move(columns), choices).Read();
}

}  // namespace ballast::tables
