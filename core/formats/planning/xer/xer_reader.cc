#include "core/formats/planning/xer/xer_reader.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"
#include "core/formats/planning/calendar_shelf.h"
#include "core/formats/planning/xer/xer_calendar.h"
#include "core/formats/planning/xer/xer_labels.h"

namespace ballast::planning {
namespace {

// A project's rows in PROJECT and SCHEDOPTIONS. The defaults are P6's.
struct XerProject {
  std::string name;
  std::string_view calendar;
  std::string lag_calendar;  // Whose it is, in lower case.
  std::optional<Moment> start;
  std::optional<Moment> data_date;
  bool is_outside = false;
  bool overrides_logic = false;
  bool lags_count_from_data_date = false;
  bool uses_expected_finish = true;
};

class XerReader {
 public:
  XerReader(const XerFile& file, Findings& findings)
      : file_(file),
        findings_(findings),
        calendar_rows_(file.IndexOf("CALENDAR", "clndr_id")),
        resource_rows_(file.IndexOf("RSRC", "rsrc_id")),
        shelf_([this](std::string_view key) { return ReadCalendar(key); }, schedule_.calendars,
               findings) {}

  Schedule Read() && {
    const int project_count = ReadProjects();
    XerLabels labels(file_, project_count > 1);
    for (const XerRow& row : file_.Rows("TASK")) ++code_counts_[row.Raw("task_code")];
    ReadEach("TASK", [&](const XerRow& row) { ReadTask(row, labels); });
    ReadEach("TASKPRED", [&](const XerRow& row) { ReadRelation(row); });
    ReadEach("TASKRSRC", [&](const XerRow& row) { ReadAssignment(row); });
    ReadEach("RSRCRATE", [&](const XerRow& row) { ReadLimit(row); });
    ReadEach("PROJRISK", [&](const XerRow& row) {
      findings_.WarnOf(
          Quoted(row.Name("risk_name")), kLeftOut,
          Phrase::Of("P6's own risk register (PROJRISK) is not used, as it has only scores; give "
                     "its risks a probability and a delay in a table of risks",
                     Cure{"risks"}));
    });
    RemarkOnCodePage();
    return std::move(schedule_);
  }

 private:
  struct TaskSource {
    const XerProject* project = nullptr;
    int calendar = kElapsed;
    bool follows_resources = false;
    bool has_own_stint = true;
  };

  template <typename Function>
  void ReadEach(const char* table, Function read) {
    for (const XerRow& row : file_.Rows(table)) {
      if (file_.status().ok()) read(row);
    }
  }

  // Only of the text that people read or match: most files have a "£" in their table of currencies.
  void RemarkOnCodePage() {
    for (const auto& [table, field] :
         {std::pair("TASK", "task_name"), std::pair("TASK", "task_code"),
          std::pair("PROJWBS", "wbs_name"), std::pair("RSRC", "rsrc_name"),
          std::pair("RSRC", "rsrc_short_name"), std::pair("ACTVCODE", "short_name")}) {
      for (const XerRow& row : file_.Rows(table)) {
        if (IsUtf8(row.Raw(field))) continue;
        findings_.NoteOf(
            Quoted(row.Name(field)), kAssumed,
            "names that are not UTF-8 are read as Windows-1252; if they look wrong, convert the "
            "file first, as with iconv -f CP1251 -t UTF-8");
      }
    }
  }

  absl::StatusOr<std::optional<StatedCalendar>> ReadCalendar(std::string_view key) const {
    const XerRow* row = Find(calendar_rows_, key);
    if (row == nullptr) return std::nullopt;
    BALLAST_ASSIGN_OR_RETURN(StatedCalendar calendar, ReadXerCalendar(*row));
    const std::string_view base = row->Raw("base_clndr_id");
    if (base != key && calendar_rows_.contains(base)) calendar.base = base;
    return calendar;
  }

  int CalendarFor(const XerRow& user, std::string_view key) {
    const absl::StatusOr<int> calendar = shelf_.Find(key);
    if (!calendar.ok()) user.Fail(absl::StrCat(calendar.status().message()));
    return calendar.value_or(kElapsed);
  }

  // Returns how many the file holds in full.
  int ReadProjects() {
    const std::vector<XerRow>& rows = file_.Rows("PROJECT");
    const auto is_exported = [](const XerRow& row) { return row.Is("export_flag", "Y"); };
    const bool marks_exported = std::ranges::any_of(rows, is_exported);
    std::vector<std::string> names;
    for (const XerRow& row : rows) {
      XerProject& project =
          projects_[row.Raw("proj_id")] = {.name = row.Name("proj_short_name"),
                                           .calendar = row.Raw("clndr_id"),
                                           .start = row.Date("plan_start_date"),
                                           .data_date = row.Date("last_recalc_date"),
                                           .is_outside = marks_exported && !is_exported(row)};
      if (!project.data_date) project.data_date = project.start;
      if (project.is_outside) continue;
      names.push_back(project.name);
      if (names.size() == 1) schedule_.name = TitleOf(row);
      schedule_.deadline = names.size() == 1 ? row.Date("plan_end_date") : std::nullopt;
    }
    if (names.size() > 1) schedule_.name = absl::StrJoin(names, ", ");
    ReadEach("SCHEDOPTIONS", [&](const XerRow& row) { ReadOptionsOf(row); });
    return static_cast<int>(names.size());
  }

  // Table PROJECT has only the project's id. Its name is that of the root of its WBS.
  std::string TitleOf(const XerRow& project) const {
    for (const XerRow& node : file_.Rows("PROJWBS")) {
      if (node.Is("proj_node_flag", "Y") && node.Raw("proj_id") == project.Raw("proj_id") &&
          !node.Raw("wbs_name").empty()) {
        return node.Name("wbs_name");
      }
    }
    return project.Name("proj_short_name");
  }

  void ReadOptionsOf(const XerRow& row) {
    XerProject& project = projects_[row.Raw("proj_id")];
    project.lag_calendar = absl::AsciiStrToLower(row.Text("sched_calendar_on_relationship_lag"));
    project.overrides_logic = row.Is("sched_progress_override", "Y");
    project.lags_count_from_data_date = row.Is("sched_lag_early_start_flag", "N");
    project.uses_expected_finish = !row.Is("sched_use_expect_end_flag", "N");
    if (!project.overrides_logic && row.Is("sched_retained_logic", "N")) {
      findings_.WarnOf(Quoted(project.name), kAssumed,
                       "projects scheduled by \"actual dates\" are read with retained logic");
    }
  }

  const XerProject& ProjectOf(const XerRow& task) {
    XerProject& project = projects_[task.Raw("proj_id")];
    if (project.data_date || project.is_outside) return project;
    project.data_date = file_.export_date();
    if (!project.data_date) task.Fail("its project has no start or data date in table PROJECT");
    findings_.Warn(kAssumed, "table PROJECT gives no data date, so the day of the export is taken");
    return project;
  }

  void ReadTask(const XerRow& row, XerLabels& labels) {
    const XerProject& project = ProjectOf(row);
    Task task{.key = std::string(row.Raw("task_id")),
              .id = row.Text("task_code"),
              .name = row.Name("task_name"),
              .is_outside = project.is_outside,
              .is_hammock = row.Is("task_type", "TT_LOE") || row.Is("task_type", "TT_WBS")};
    if (task.key.empty() || task.id.empty()) return row.Fail("it needs a task_id and a task_code");
    if (code_counts_[row.Raw("task_code")] > 1) task.id = absl::StrCat(project.name, "/", task.id);
    if (!positions_.emplace(row.Raw("task_id"), sources_.size()).second) {
      row.Fail("an earlier row has the same task_id");
    }
    if (task.is_activity() && !ids_.insert(task.id).second) {
      row.Fail("an earlier activity of its project has the same task_code");
    }
    TaskSource& source = sources_.emplace_back(TaskSource{&project});
    if (task.is_hammock) {
      findings_.NoteOf(Instance(task), kLeftOut,
                       "level-of-effort and WBS summary activities are left out, with their links "
                       "and resources");
    } else {
      ReadWork(row, source, task);
      labels.AddTo(row, task);
    }
    schedule_.tasks.push_back(std::move(task));
  }

  void ReadWork(const XerRow& row, TaskSource& source, Task& task) {
    const XerProject& project = *source.project;
    const std::string_view calendar = row.Raw("clndr_id");
    source.calendar = CalendarFor(row, calendar.empty() ? project.calendar : calendar);
    source.follows_resources = row.Is("task_type", "TT_Rsrc");
    task.planned_hours = row.Hours("target_drtn_hr_cnt");
    const bool states_rest = !row.Raw("remain_drtn_hr_cnt").empty();
    task.stints = {
        {source.calendar, states_rest ? row.Hours("remain_drtn_hr_cnt") : task.planned_hours}};
    if (task.stints[0].hours < 0) row.Fail("its duration is negative");
    task.is_start_milestone = !row.Is("task_type", "TT_FinMile");
    ReadProgress(row, project, task);
    if (!task.is_finished() && !task.is_outside) ReadConstraints(row, task);
  }

  static void ReadProgress(const XerRow& row, const XerProject& project, Task& task) {
    task.actual_start = row.Date("act_start_date");
    task.actual_finish = row.Date("act_end_date");
    LowerTo(task.actual_finish, task.actual_start);
    task.stored_start = row.Date("early_start_date");
    task.stored_finish = row.Date("early_end_date");
    if (task.is_outside) return;
    task.data_date = project.data_date;
    task.project_start = project.start;
    task.ignores_links = task.has_started() && project.overrides_logic;
    task.lags_count_from_data_date = project.lags_count_from_data_date;
    if (project.uses_expected_finish) task.expected_finish = row.Date("expect_end_date");
    task.has_levelling_delay =
        !task.has_started() && task.stored_start && row.Date("restart_date") > task.stored_start;
  }

  void ReadConstraints(const XerRow& row, Task& task) {
    RaiseTo(row.Date("resume_date"), task.earliest_start);
    RaiseTo(row.Date("external_early_start_date"), task.earliest_start);
    ReadConstraint(row.Text("cstr_type"), row.Date("cstr_date"), task);
    ReadConstraint(row.Text("cstr_type2"), row.Date("cstr_date2"), task);
  }

  void ReadConstraint(const std::string& kind, std::optional<Moment> date, Task& task) {
    const bool is_mandatory = kind == "CS_MANDSTART" || kind == "CS_MANDFIN";
    const bool is_exact = is_mandatory || kind == "CS_MSO" || kind == "CS_MEO";
    const bool is_of_start = kind.starts_with("CS_MSO") || kind == "CS_MANDSTART";
    const bool is_earliest = is_exact || kind == "CS_MSOA" || kind == "CS_MEOA";
    const bool is_latest = is_exact || kind == "CS_MSOB" || kind == "CS_MEOB";
    if (kind == "CS_ALAP") {
      task.is_as_late_as_possible = true;
    } else if (!is_earliest && !is_latest && !kind.empty()) {
      findings_.WarnOf(Instance(task), kLeftOut, "constraints of an unknown type are left out");
    }
    if (!date || (is_of_start && task.has_started())) return;
    if (is_earliest) RaiseTo(date, is_of_start ? task.earliest_start : task.earliest_finish);
    if (is_latest) LowerTo(date, is_of_start ? task.latest_start : task.latest_finish);
    task.dates_beat_links |= is_mandatory;
  }

  std::optional<int> TaskAt(std::string_view key) const {
    const auto position = positions_.find(key);
    return position != positions_.end() ? std::optional(position->second) : std::nullopt;
  }

  void ReadRelation(const XerRow& row) {
    if (row.Raw("task_id").empty()) return row.Fail("it needs a task_id");
    const std::optional<int> from = TaskAt(row.Raw("pred_task_id"));
    const std::optional<int> to = TaskAt(row.Raw("task_id"));
    if (!from && to && schedule_.tasks[*to].is_activity()) {
      findings_.WarnOf(Phrase::Of("into ", Instance(schedule_.tasks[*to])), kLeftOut,
                       "links from activities that are not in the file are left out");
    }
    if (!from || !to) return;
    const std::string type = absl::AsciiStrToUpper(row.Text("pred_type")).substr(0, 5);
    if (type != "PR_FS" && type != "PR_SS" && type != "PR_FF" && type != "PR_SF") {
      return row.Refuse("pred_type", "PR_FS, PR_SS, PR_FF or PR_SF");
    }
    if (schedule_.tasks[*from].is_outside && schedule_.tasks[*to].is_activity()) {
      findings_.WarnOf(Instance(schedule_.tasks[*from]), kAssumed,
                       "predecessors in projects that were not exported keep their stored dates");
    }
    schedule_.relations.push_back({.predecessor = *from,
                                   .successor = *to,
                                   .from_start = type[3] == 'S',
                                   .to_finish = type[4] == 'F',
                                   .lag = {LagCalendar(row, *from, *to), row.Hours("lag_hr_cnt")}});
  }

  int LagCalendar(const XerRow& row, int from, int to) {
    const XerProject& project = *sources_[to].project;
    if (project.lag_calendar == "rcal_successor") return sources_[to].calendar;
    if (project.lag_calendar == "rcal_24hour") return kElapsed;
    if (project.lag_calendar == "rcal_projdefault") return CalendarFor(row, project.calendar);
    return sources_[from].calendar;
  }

  void ReadAssignment(const XerRow& row) {
    const int position = TaskAt(row.Raw("task_id")).value_or(kNone);
    if (position == kNone) return;
    Task& task = schedule_.tasks[position];
    const double rate = row.Number("remain_qty_per_hr").value_or(0);
    const std::optional<double> quantity = row.Number("remain_qty");
    if (!task.is_activity() || task.is_finished() || rate <= 0 || quantity.value_or(1) <= 0) return;
    const XerRow* resource = Find(resource_rows_, row.Raw("rsrc_id"));
    if (TaskSource& source = sources_[position]; source.follows_resources && quantity) {
      const std::string_view own = resource != nullptr ? resource->Raw("clndr_id") : "";
      if (std::exchange(source.has_own_stint, false)) task.stints.clear();
      task.stints.push_back({calendar_rows_.contains(own) ? CalendarFor(row, own) : source.calendar,
                             std::round(*quantity / rate * 60) / 60});
    }
    if (resource == nullptr) {
      findings_.NoteOf(Instance(task), kLeftOut,
                       "assignments that name a role but no resource are left out");
    } else if (resource->Is("rsrc_type", "RT_Mat")) {
      findings_.NoteOf(Instance(task), kLeftOut, "assignments of materials are left out");
    } else {
      task.demands[PoolOf(*resource)] += rate;
      if (row.Hours("relag_drtn_hr_cnt") > 0) {
        findings_.WarnOf(Instance(task), kAssumed,
                         "assignments that begin late are taken to last their whole activity");
      }
    }
  }

  int PoolOf(const XerRow& resource) {
    const auto [pool, is_new] = pools_.emplace(resource.Raw("rsrc_id"), schedule_.resources.size());
    if (is_new) {
      schedule_.resources.push_back({resource.Name("rsrc_short_name"), resource.Name("rsrc_name")});
    }
    return pool->second;
  }

  void ReadLimit(const XerRow& row) {
    const auto pool = pools_.find(row.Raw("rsrc_id"));
    const std::optional<double> units = row.Number("max_qty_per_hr");
    if (pool == pools_.end() || !units) return;
    schedule_.resources[pool->second].limits[row.Date("start_date").value_or(Moment())] = *units;
  }

  const XerFile& file_;
  Findings& findings_;
  Schedule schedule_{.tool = "P6", .link_place = "table TASKPRED"};
  const XerFile::Index calendar_rows_;
  const XerFile::Index resource_rows_;
  CalendarShelf shelf_;
  std::unordered_map<std::string_view, XerProject> projects_;
  std::unordered_map<std::string_view, int> code_counts_;
  std::unordered_set<std::string> ids_;
  std::unordered_map<std::string_view, int> positions_;  // Of the tasks, by task_id.
  std::vector<TaskSource> sources_;                      // One for each task.
  std::unordered_map<std::string_view, int> pools_;      // Their positions, by rsrc_id.
};

}  // namespace

absl::StatusOr<Schedule> ReadSchedule(const XerFile& file, const Limits& limits,
                                      Findings& findings) {
  BALLAST_RETURN_IF_ERROR(file.status());
  BALLAST_RETURN_IF_ERROR(
      CheckLimit(std::ssize(file.Rows("TASK")), limits.max_activities, "activities"));
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(file.Rows("TASKPRED")), limits.max_links, "links"));
  Schedule schedule = XerReader(file, findings).Read();
  BALLAST_RETURN_IF_ERROR(file.status());
  return schedule;
}

}  // namespace ballast::planning
