#include "core/formats/planning/p6/p6_reader.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "core/formats/planning/p6/p6_export.h"
#include "core/formats/planning/p6/p6_labels.h"
#include "core/formats/planning/p6/p6_projects.h"

namespace ballast::planning {
namespace {

// To the minute, as P6 schedules. 0 if there are none.
double ToTheMinute(std::optional<double> hours) { return std::round(hours.value_or(0) * 60) / 60; }

class P6Reader {
 public:
  P6Reader(const P6File& file, P6Projects projects, bool as_scheduled, Findings& findings)
      : file_(file),
        as_scheduled_(as_scheduled),
        findings_(findings),
        projects_(std::move(projects)),
        resource_rows_(IndexOf(file.Rows("RSRC"), "rsrc_id")),
        labels_(file),
        shelf_(
            IndexOf(file.Rows("CALENDAR"), "clndr_id"),
            [&file](const Record& row) {
              StatedCalendar calendar = file.WorkingTimeOf(row);
              calendar.name = row.Text("clndr_name");
              calendar.base = row.Raw("base_clndr_id");
              return calendar;
            },
            read_.calendars, findings) {}

  ToolFile Read() && {
    NameProjects();
    ReadEach("TASK", &P6Reader::ReadTask);
    ReadEach("TASKPRED", &P6Reader::ReadRelation);
    ReadEach("TASKRSRC", &P6Reader::ReadAssignment);
    ReadShifts();
    ReadEach("RSRCRATE", &P6Reader::ReadLimit);
    AddDeadlines();
    if (!file_.Rows("PROJRISK").empty()) {
      findings_.Note(kLeftOut, "P6's own risk register has only scores, and is not used",
                     Cure{"risks"});
    }
    return std::move(read_);
  }

 private:
  using Kind = ScheduleRow::Kind;

  struct TaskSource {
    const P6Project* project;
    const Record* row;
  };

  void ReadEach(const char* table, void (P6Reader::*read)(const Record&)) {
    for (const Record* row : file_.Rows(table)) {
      if (row->is_sound()) (this->*read)(*row);
    }
  }

  void NameProjects() {
    std::map<int, const P6Project*> in_use;
    for (const Record* row : file_.Rows("TASK")) {
      const P6Project& project = projects_[row->Raw("proj_id")];
      if (!project.is_read) continue;
      in_use[project.position] = &project;
      ++code_counts_[row->Raw("task_code")];
    }
    for (const auto& entry : in_use) in_use_.push_back(entry.second);
    read_.name = absl::StrJoin(in_use_, ", ", [&](std::string* name, const P6Project* project) {
      *name += in_use_.size() == 1 ? project->title : project->id;
    });
    if (in_use_.size() < 2) return;
    findings_.Note(kAssumed, "its ", in_use_.size(), " projects are planned as one",
                   Cure{"projects"});
  }

  // Of several projects, each is a summary with its own deadline.
  void AddDeadlines() {
    if (in_use_.size() == 1) read_.deadline = in_use_[0]->deadline;
    std::map<const P6Project*, int> summaries;
    for (const P6Project* project : in_use_) {
      if (in_use_.size() == 1 || !project->deadline) continue;
      summaries[project] = static_cast<int>(read_.tasks.size());
      ToolTask& summary = read_.tasks.emplace_back();
      summary.kind = Kind::kSummary;
      summary.activity.set_id(project->id);
      summary.deadline = project->deadline;
    }
    for (size_t i = 0; i < sources_.size(); ++i) {
      const auto summary = summaries.find(sources_[i].project);
      if (summary != summaries.end()) read_.tasks[i].parent = summary->second;
    }
  }

  const P6Project& ProjectOf(const Record& task) {
    P6Project& project = projects_[task.Raw("proj_id")];
    if (project.data_date || !project.is_read) return project;
    project.data_date = file_.export_date();
    if (!project.data_date) task.Fail("its project has no start or data date");
    findings_.Warn(kAssumed, "the project has no data date, so the day of the export is taken");
    return project;
  }

  void ReadTask(const Record& row) {
    const P6Project& project = ProjectOf(row);
    const std::string code = row.Text("task_code");
    ToolTask task{.key = std::string(row.Raw("task_id")), .is_outside = !project.is_read};
    if (task.key.empty() || code.empty()) return row.Fail("it needs a key and an activity id");
    // A code is unique only in its project. P6 itself shows no more, but the next export may repeat
    // it.
    const bool names_project =
        task.is_outside ||
        (as_scheduled_ ? code_counts_[row.Raw("task_code")] > 1 : in_use_.size() > 1);
    task.activity.set_id(names_project ? absl::StrCat(project.id, "/", code) : code);
    task.activity.set_name(row.Text("task_name"));
    if (task.is_outside || task.activity.name() == kHandoverName) task.kind = Kind::kInstant;
    if (row.Is("task_type", "TT_LOE") || row.Is("task_type", "TT_WBS")) task.kind = Kind::kHammock;
    if (!positions_.emplace(row.Raw("task_id"), sources_.size()).second) {
      row.Fail("an earlier activity has the same key");
    }
    if (task.kind == Kind::kWork && !ids_.insert(task.activity.id()).second) {
      row.Fail("an earlier activity of its project has the same id");
    }
    ReadDates(row, task);
    if (task.kind == Kind::kWork) ReadWork(row, project, task);
    sources_.push_back({&project, &row});
    read_.tasks.push_back(std::move(task));
  }

  static void ReadDates(const Record& row, ToolTask& task) {
    task.actual_start = row.Date("act_start_date");
    task.actual_finish = row.Date("act_end_date");
    LowerTo(task.actual_finish, task.actual_start);
    task.stored_start = row.Date("early_start_date");
    task.stored_finish = row.Date("early_end_date");
  }

  std::string CalendarOf(const Record& row, const P6Project& project) {
    return shelf_.Find(row.Raw("clndr_id").empty() ? project.calendar : row.Raw("clndr_id"), row);
  }

  void ReadWork(const Record& row, const P6Project& project, ToolTask& task) {
    labels_.AddTo(row, in_use_.size() > 1 ? project.title : "", task.activity);
    task.planned_hours = ToTheMinute(row.Number("target_drtn_hr_cnt"));
    task.work = {CalendarOf(row, project),
                 ToTheMinute(row.Number("remain_drtn_hr_cnt").value_or(task.planned_hours))};
    if (task.work.hours < 0) row.Fail("its duration is negative");
    task.is_start_milestone = !row.Is("task_type", "TT_FinMile");
    task.data_date = project.data_date;
    task.project_start = project.start;
    task.ignores_links = (task.has_started() && project.overrides_logic) ||
                         (task.is_finished() && project.keeps_actual_dates);
    task.lags_count_from_data_date = project.lags_count_from_data_date;
    read_.has_elapsed_lags |= project.lag_calendar == "rcal_24hour";
    if (task.is_finished()) return;
    if (project.uses_expected_finish) task.expected_finish = row.Date("expect_end_date");
    task.was_levelled =
        !task.has_started() && task.stored_start && row.Date("restart_date") > task.stored_start;
    RaiseTo(row.Date("resume_date"), task.earliest_start);
    if (!project.ignores_other_projects)
      RaiseTo(row.Date("external_early_start_date"), task.earliest_start);
    ReadConstraint(row.Text("cstr_type"), row.Date("cstr_date"), task);
    ReadConstraint(row.Text("cstr_type2"), row.Date("cstr_date2"), task);
  }

  void ReadConstraint(const std::string& kind, std::optional<Moment> date, ToolTask& task) {
    const bool is_mandatory = kind == "CS_MANDSTART" || kind == "CS_MANDFIN";
    const bool is_exact = is_mandatory || kind == "CS_MSO" || kind == "CS_MEO";
    const bool is_of_start = kind.starts_with("CS_MSO") || kind == "CS_MANDSTART";
    const bool is_earliest = is_exact || kind == "CS_MSOA" || kind == "CS_MEOA";
    const bool is_latest = is_exact || kind == "CS_MSOB" || kind == "CS_MEOB";
    if (kind == "CS_ALAP") {
      task.is_as_late_as_possible = true;
    } else if (!is_earliest && !is_latest && !kind.empty() && date) {
      findings_.WarnOf(Phrase::Of(Quoted(kind), " of ", task.Instance()), kLeftOut,
                       "constraints of a type that P6 does not have are left out");
    }
    if (!date || (is_of_start && task.has_started())) return;
    if (is_earliest) RaiseTo(date, is_of_start ? task.earliest_start : task.earliest_finish);
    if (is_latest) LowerTo(date, is_of_start ? task.latest_start : task.latest_finish);
    task.dates_beat_links |= is_mandatory;
  }

  int TaskAt(std::string_view key) const {
    const auto position = positions_.find(key);
    return position != positions_.end() ? position->second : kNoRow;
  }

  void ReadRelation(const Record& row) {
    if (row.Raw("task_id").empty()) return row.Fail("it needs a successor");
    const int from = TaskAt(row.Raw("pred_task_id"));
    const int to = TaskAt(row.Raw("task_id"));
    if (to == kNoRow || read_.tasks[to].is_outside) return;
    const P6Project& project = *sources_[to].project;
    if (project.ignores_other_projects && (from == kNoRow || read_.tasks[from].is_outside)) return;
    if (from == kNoRow) {
      if (sources_[to].row->Date("external_early_start_date")) return;
      return StandInForMissingPredecessor(read_.tasks[to], findings_);
    }
    const std::string type = absl::AsciiStrToUpper(row.Text("pred_type")).substr(0, 5);
    if (type != "PR_FS" && type != "PR_SS" && type != "PR_FF" && type != "PR_SF") {
      return row.Refuse("pred_type", "a type of link");
    }
    ToolLink relation{
        {from, to, LinkBetween(type[3] == 'S', type[4] == 'F')}, IsExported(row), &row};
    relation.link.set_min_lag(ToTheMinute(row.Number("lag_hr_cnt")));
    if (relation.link.min_lag() != 0 && project.lag_calendar != "rcal_24hour") {
      const TaskSource& end = sources_[project.lag_calendar == "rcal_successor" ? to : from];
      relation.link.set_calendar(project.lag_calendar == "rcal_projdefault"
                                     ? shelf_.Find(project.calendar, row)
                                     : CalendarOf(*end.row, *end.project));
    }
    read_.links.push_back(std::move(relation));
  }

  // Only labour and equipment drive an activity's dates, and only if it depends on its resources.
  void ReadAssignment(const Record& row) {
    const int position = TaskAt(row.Raw("task_id"));
    if (position == kNoRow) return;
    ToolTask& task = read_.tasks[position];
    const Record* resource = Find(resource_rows_, row.Raw("rsrc_id"));
    const double rate = row.Number("remain_qty_per_hr").value_or(0);
    const double quantity = row.Number("remain_qty").value_or(kInfinity);
    if (task.is_outside || task.is_finished() || rate <= 0 || quantity <= 0 ||
        (resource != nullptr && resource->Is("rsrc_type", "RT_Mat"))) {
      return;
    }
    Assignment assignment{.units = rate,
                          .lag = std::max(0.0, ToTheMinute(row.Number("relag_drtn_hr_cnt"))),
                          .work = {task.work.calendar, ToTheMinute(quantity / rate)},
                          .drives = sources_[position].row->Is("task_type", "TT_Rsrc") &&
                                    row.Flag("rollup_dates_flag", true) &&
                                    std::isfinite(quantity / rate)};
    if (resource != nullptr) {
      const auto [pool, is_new] = pools_.emplace(resource->Raw("rsrc_id"), read_.pools.size());
      if (is_new)
        read_.pools.push_back({resource->Text("rsrc_short_name"), resource->Text("rsrc_name")});
      assignment.pool = pool->second;
      if (assignment.drives && shelf_.Has(resource->Raw("clndr_id"))) {
        assignment.work.calendar = shelf_.Find(resource->Raw("clndr_id"), row);
      }
    }
    task.assignments.push_back(std::move(assignment));
  }

  // Each period of a shift lasts until the next begins.
  void ReadShifts() {
    const auto start_of = [](const Record* row) {
      return 60 *
             static_cast<int>(std::clamp(row->Number("shift_start_hr_num").value_or(0), 0.0, 23.0));
    };
    std::map<std::string_view, std::set<int>> starts;
    for (const Record* row : file_.Rows("SHIFTPER"))
      starts[row->Raw("shift_id")].insert(start_of(row));
    for (const Record* row : file_.Rows("SHIFTPER")) {
      const std::set<int>& all = starts[row->Raw("shift_id")];
      const auto next = all.upper_bound(start_of(row));
      shifts_[row->Raw("shift_period_id")] =
          Period{start_of(row), next != all.end() ? *next : *all.begin()};
    }
  }

  void ReadLimit(const Record& row) {
    const auto pool = pools_.find(row.Raw("rsrc_id"));
    const std::optional<double> units = row.Number("max_qty_per_hr");
    if (pool == pools_.end() || !units) return;
    read_.pools[pool->second].limits.push_back({row.Date("start_date").value_or(Moment()),
                                                std::max(0.0, *units),
                                                shifts_[row.Raw("shift_period_id")]});
  }

  const P6File& file_;
  const bool as_scheduled_;
  Findings& findings_;
  ToolFile read_;
  P6Projects projects_;
  std::vector<const P6Project*> in_use_;  // Those that are read, and have activities.
  const RecordIndex resource_rows_;
  P6Labels labels_;
  CalendarShelf shelf_;
  absl::flat_hash_map<std::string_view, int> code_counts_;
  absl::flat_hash_set<std::string> ids_;
  absl::flat_hash_map<std::string_view, int> positions_;      // Of the tasks, by task_id.
  std::vector<TaskSource> sources_;                           // One for each of those.
  absl::flat_hash_map<std::string_view, int> pools_;          // Their positions, by rsrc_id.
  std::map<std::string_view, std::optional<Period>> shifts_;  // By shift_period_id.
};

}  // namespace

absl::StatusOr<ToolFile> ReadP6(const P6File& file, const v1::ImportProblemRequest& request,
                                const Limits& limits, Findings& findings) {
  BALLAST_RETURN_IF_ERROR(file.status());
  BALLAST_RETURN_IF_ERROR(
      CheckLimit(std::ssize(file.Rows("TASK")), limits.max_activities, "activities"));
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(file.Rows("TASKPRED")), limits.max_links, "links"));
  BALLAST_ASSIGN_OR_RETURN(P6Projects projects, ReadProjects(file, request));
  ToolFile read = P6Reader(file, std::move(projects), request.as_scheduled(), findings).Read();
  BALLAST_RETURN_IF_ERROR(file.status());
  return read;
}

}  // namespace ballast::planning
