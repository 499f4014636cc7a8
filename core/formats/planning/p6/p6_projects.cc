#include "core/formats/planning/p6/p6_projects.h"

#include <algorithm>
#include <vector>

#include "core/formats/text/words.h"

namespace ballast::planning {
namespace {

void ReadScheduleOptions(const Record& row, P6Project& project) {
  project.lag_calendar = Folded(row.Text("sched_calendar_on_relationship_lag"));
  project.overrides_logic = row.Flag("sched_progress_override");
  project.keeps_actual_dates = !project.overrides_logic && !row.Flag("sched_retained_logic", true);
  project.lags_count_from_data_date = !row.Flag("sched_lag_early_start_flag", true);
  project.uses_expected_finish = row.Flag("sched_use_expect_end_flag", true);
  project.ignores_other_projects =
      row.Is("sched_outer_depend_type", "SD_None") || row.Flag("sched_outer_depend_type");
}

absl::Status Pick(const v1::ImportProblemRequest& request, P6Projects& projects) {
  std::vector<std::string> ids;
  for (auto& [key, project] : projects) {
    ids.push_back(project.id);
    project.is_read = false;
  }
  for (const std::string& name : request.projects()) {
    const auto found = std::ranges::find_if(
        projects, [&](const auto& entry) { return Folded(entry.second.id) == Folded(name); });
    if (found == projects.end()) {
      return BadInput("there is no project ", Quoted(name), "; the file has ", QuotedList(ids));
    }
    found->second.is_read = true;
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<P6Projects> ReadProjects(const P6File& file,
                                        const v1::ImportProblemRequest& request) {
  const Records& rows = file.Rows("PROJECT");
  const bool marks_exported =
      std::ranges::any_of(rows, [](const Record* row) { return row->Flag("export_flag"); });
  const auto is_whole = [&](const Record* row) {
    return row->Flag("export_flag") == marks_exported && !row->Flag("is_external");
  };
  const auto is_current = [&](const Record* row) {
    return is_whole(row) && row->Raw("orig_proj_id").empty();
  };
  const bool has_current = std::ranges::any_of(rows, is_current);
  P6Projects projects;
  for (const Record* row : rows) {
    P6Project project{.id = row->Text("proj_short_name"),
                      .title = row->Text("proj_name"),
                      .position = static_cast<int>(projects.size()),
                      .calendar = row->Raw("clndr_id"),
                      .start = row->Date("plan_start_date"),
                      .data_date = row->Date("last_recalc_date"),
                      .deadline = row->Date("plan_end_date"),
                      .is_read = has_current ? is_current(row) : is_whole(row)};
    if (!project.data_date) project.data_date = project.start;
    if (project.title.empty()) project.title = project.id;
    projects[row->Raw("proj_id")] = std::move(project);
  }
  // XER has a project's name only at the root of its WBS.
  for (const Record* node : file.Rows("PROJWBS")) {
    const auto project = projects.find(node->Raw("proj_id"));
    if (project != projects.end() && node->Flag("proj_node_flag") &&
        !node->Raw("wbs_name").empty()) {
      project->second.title = node->Text("wbs_name");
    }
  }
  for (const Record* row : file.Rows("SCHEDOPTIONS")) {
    const auto project = projects.find(row->Raw("proj_id"));
    if (project != projects.end()) ReadScheduleOptions(*row, project->second);
  }
  if (!request.projects().empty()) BALLAST_RETURN_IF_ERROR(Pick(request, projects));
  return projects;
}

}  // namespace ballast::planning
