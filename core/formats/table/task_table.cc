#include "core/formats/table/task_table.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/findings/errors.h"
#include "core/formats/table/columns.h"
#include "core/formats/table/doubts.h"
#include "core/formats/table/judge/judge.h"
#include "core/formats/table/outline.h"
#include "core/formats/table/row_groups.h"
#include "core/formats/table/row_kinds.h"
#include "core/formats/table/row_times.h"
#include "core/formats/table/rows.h"
#include "core/formats/table/settings/changeovers.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/settings/table_availability.h"
#include "core/formats/table/settings/table_calendars.h"
#include "core/formats/table/table_activities.h"
#include "core/formats/table/table_findings.h"
#include "core/formats/table/table_links.h"
#include "core/formats/table/table_resources.h"

namespace ballast {
namespace {

class TableReader {
 public:
  TableReader(const Rows& rows, Columns columns, char separator, const ReadOptions& options)
      : options_(options),
        columns_(std::move(columns)),
        findings_(columns_),
        rows_(SortRows(rows, columns_, findings_)),
        cells_(rows_.tasks),
        times_(separator, file_.problem),
        resources_(columns_, times_.numbers(), options.capacities, file_.problem, findings_) {}

  absl::StatusOr<ProblemFile> Read() && {
    if (rows_.tasks.empty())
      return BadInput("row ", columns_.header().number, ": no activities follow the header");
    BALLAST_RETURN_IF_ERROR(ReadSettings());
    ObserveTimes();
    ObservePoints();
    const TableCalendars calendars(settings_, times_, findings_);
    StateCapacities(settings_, times_.numbers(), resources_, findings_);
    resources_.FindColumns(rows_.capacities);
    std::optional<RowsById> naming =
        JudgeColumns({columns_, cells_, settings_, calendars, resources_, times_, findings_});
    ReadProjectTimes();

    const Outline outline(rows_.tasks, columns_, findings_);
    const std::vector<RowGroup> groups = GroupRows(outline.work(), columns_, findings_);
    BALLAST_RETURN_IF_ERROR(
        CheckLimit(std::ssize(groups), options_.limits.max_activities, "activities"));
    const Setting* shape = settings_.Find(Setting::Kind::kDistribution);
    RowTimes row_times(columns_, rows_.units, shape != nullptr ? Keyword(shape->values[0]) : "",
                       times_, findings_);
    TableActivities(columns_, times_.numbers(), calendars, row_times, resources_, findings_)
        .Add(groups, file_.problem);
    resources_.ReportMissingCapacities();
    AddTableLinks(
        {columns_, outline, groups, calendars, std::move(naming), options_.limits.max_links},
        times_, file_.problem, findings_);
    AddChangeovers(settings_, resources_, options_.limits, times_, file_.problem, findings_);
    calendars.AddTo(file_.problem, resources_, findings_);
    AddAvailability(settings_, resources_, times_, file_.problem, findings_);
    BALLAST_RETURN_IF_ERROR(findings_.Errors(rows_.tasks));

    if (shape == nullptr && !columns_.Has(Role::kDistribution))
      WarnOfAssumedShape(file_.problem, findings_);
    WarnOfSpreadsheetDates(columns_, cells_, times_, findings_);
    WarnOfSetUpsWithChangeovers(columns_, settings_, findings_);
    WarnOfHiddenTotals(groups, columns_, file_.problem, findings_);
    SetPresentOfInferredProgress();
    file_.findings = static_cast<const Findings&>(findings_);
    return std::move(file_);
  }

 private:
  absl::Status ReadSettings() {
    constexpr int kMostFiles = 100;
    BALLAST_RETURN_IF_ERROR(
        CheckLimit(std::ssize(options_.settings), kMostFiles, "files of settings"));
    settings_.Add(rows_.above, "", findings_);
    for (size_t i = 0; i < options_.settings.size(); ++i) {
      const std::string source =
          options_.settings.size() == 1 ? "the settings" : absl::StrCat("settings file ", i + 1);
      BALLAST_RETURN_IF_ERROR(settings_.AddFile(options_.settings[i], source, findings_));
    }
    return absl::OkStatus();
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
      if (!time.ok() && is_now && setting->label != "now") {
        findings_.Warn(kLeftOut, setting->place, " is ignored: ", time.status().message());
        continue;
      }
      findings_.Check(At(setting->place, time.status()));
      is_now ? file_.problem.set_now(time.value_or(0))
             : file_.problem.set_deadline(time.value_or(0));
    }
  }

  // Remaining durations with no row "Now" count from the present.
  void SetPresentOfInferredProgress() {
    if (file_.problem.has_now()) return;
    if (std::ranges::any_of(file_.problem.activities(), &v1::Activity::has_actual_start))
      file_.problem.set_now(0);
  }

  const ReadOptions& options_;
  ProblemFile file_;
  Columns columns_;
  TableFindings findings_;
  const SortedRows rows_;
  const TableCells cells_;
  TableSettings settings_;
  TimeStyle times_;
  TableResources resources_;
};

}  // namespace

absl::StatusOr<ProblemFile> ReadTaskTable(std::string_view text, char separator,
                                          const ReadOptions& options) {
  BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                           ReadRows(text, separator, options.columns, options.limits));
  BALLAST_ASSIGN_OR_RETURN(Columns columns, Columns::Of(rows.header, options.columns));
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file,
                           TableReader(rows, std::move(columns), separator, options).Read());
  if (rows.next_table > 0) {
    file.findings.Warn(kLeftOut, InRow(rows.next_table), "another table begins in row ",
                       rows.next_table, ", and is ignored");
  } else if (!text.ends_with('\n') && rows.below.back().width < rows.header.width) {
    file.findings.Warn(v1::Finding::CODE_CUT_OFF,
                       "the last row is short; check that it is not cut off");
  }
  return file;
}

}  // namespace ballast
