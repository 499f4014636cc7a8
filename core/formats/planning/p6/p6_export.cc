#include "core/formats/planning/p6/p6_export.h"

#include <algorithm>

namespace ballast::planning {
namespace {

constexpr int64_t kFirstExportedKey = 2'140'000'000;

P6File::Cells MilestoneBeside(const Record& task, const std::string& key) {
  P6File::Cells cells = {{"task_id", key},
                         {"task_code", "LVL" + key},
                         {"task_name", kHandoverName},
                         {"task_type", "TT_FinMile"},
                         {"status_code", "TK_NotStart"},
                         {"phys_complete_pct", "0"},
                         {"target_drtn_hr_cnt", "0"},
                         {"remain_drtn_hr_cnt", "0"}};
  for (const char* field : {"proj_id", "wbs_id", "clndr_id", "complete_pct_type", "duration_type",
                            "rev_fdbk_flag", "lock_plan_flag", "auto_compute_act_flag"}) {
    cells[field] = task.Raw(field);
  }
  return cells;
}

}  // namespace

bool IsExported(const Record& link) {
  return link.Is("comments", kExportMark) || LastKeyOf({&link}, "task_pred_id") > kFirstExportedKey;
}

std::vector<Splice> SplicesFor(const Changes& changes, const P6File& file) {
  const RecordIndex rows = IndexOf(file.Rows("TASK"), "task_id");
  const Records& stated = file.Rows("TASKPRED");
  // Links may name activities that are not in the file, and a new one must not be taken for those.
  int64_t last_task = std::max({LastKeyOf(file.Rows("TASK"), "task_id"),
                                LastKeyOf(stated, "task_id"), LastKeyOf(stated, "pred_task_id")});
  int64_t last_link = std::max(kFirstExportedKey, LastKeyOf(stated, "task_pred_id"));
  std::vector<P6File::Cells> tasks;
  std::vector<P6File::Cells> links;
  for (const AddedLink& link : changes.added) {
    const Record& from = *rows.at(link.predecessor->key);
    P6File::Cells cells = {{"pred_task_id", link.predecessor->key},
                           {"pred_proj_id", std::string(from.Raw("proj_id"))},
                           {"pred_type", link.from_start ? "PR_SS" : "PR_FS"},
                           {"lag_hr_cnt", absl::StrCat(link.lag)},
                           {"comments", kExportMark}};
    const auto link_to = [&](const std::string& key, const Record& beside) {
      cells["task_pred_id"] = absl::StrCat(++last_link);
      cells["task_id"] = key;
      cells["proj_id"] = beside.Raw("proj_id");
      links.push_back(cells);
    };
    if (link.needs_milestone) {
      const std::string key = absl::StrCat(++last_task);
      tasks.push_back(MilestoneBeside(from, key));
      link_to(key, from);
      cells["pred_task_id"] = key;
      cells["pred_type"] = "PR_FS";
      cells["lag_hr_cnt"] = "0";
    }
    link_to(link.successor->key, *rows.at(link.successor->key));
  }
  std::vector<Splice> splices =
      links.empty() ? std::vector<Splice>() : file.Additions(tasks, links);
  for (const ToolLink* link : changes.removed) splices.push_back(file.Removal(*link->source));
  for (const ToolTask* task : changes.removed_milestones) {
    splices.push_back(file.Removal(*rows.at(task->key)));
  }
  return splices;
}

}  // namespace ballast::planning
