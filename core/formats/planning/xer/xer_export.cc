#include "core/formats/planning/xer/xer_export.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <map>
#include <string>

namespace ballast::planning {
namespace {

using Cells = std::map<std::string_view, std::string>;  // By column.

std::string LineOf(const char* tag, const std::vector<std::string_view>& columns, Cells cells) {
  std::string line = tag;
  for (const std::string_view column : columns) line += '\t' + cells[column];
  return line + '\n';
}

uint64_t LastKeyOf(const std::vector<XerRow>& rows, const char* field) {
  uint32_t last = 0;
  for (const XerRow& row : rows) {
    const std::string_view text = row.Raw(field);
    uint32_t key = 0;
    std::from_chars(text.data(), text.data() + text.size(), key);
    last = std::max(last, key);
  }
  return last;
}

// Links may name activities that are not in the file, and a new one must not be taken for those.
uint64_t LastTaskOf(const XerFile& file) {
  return std::max({LastKeyOf(file.Rows("TASK"), "task_id"),
                   LastKeyOf(file.Rows("TASKPRED"), "task_id"),
                   LastKeyOf(file.Rows("TASKPRED"), "pred_task_id")});
}

// An activity as a link names it.
struct XerEnd {
  std::string key;
  std::string project;
};

class XerExporter {
 public:
  explicit XerExporter(const XerFile& file)
      : task_rows_(file.IndexOf("TASK", "task_id")),
        task_table_(*file.Table("TASK", {"task_id", "task_code"})),
        last_task_(LastTaskOf(file)),
        last_link_(LastKeyOf(file.Rows("TASKPRED"), "task_pred_id")),
        tasks_{task_table_.end},
        links_{tasks_.offset} {
    if (const XerTable* table = file.Table("TASKPRED", {"task_id", "pred_task_id", "pred_type"})) {
      link_columns_ = table->columns;
      links_.offset = table->end;
      return;
    }
    Cells names;
    for (const std::string_view column : link_columns_) names[column] = column;
    links_.text = "%T\tTASKPRED\n" + LineOf("%F", link_columns_, names);
  }

  std::vector<Insertion> Add(const std::vector<AddedLink>& links) && {
    for (const AddedLink& link : links) {
      XerEnd from = EndOf(*link.predecessor);
      if (link.needs_milestone) {
        const XerEnd milestone = AddMilestone(*task_rows_.at(from.key));
        AddLink(from, milestone);
        from = milestone;
      }
      AddLink(from, EndOf(*link.successor));
    }
    return {std::move(tasks_), std::move(links_)};
  }

 private:
  XerEnd EndOf(const Task& task) const {
    return {task.key, std::string(task_rows_.at(task.key)->Raw("proj_id"))};
  }

  XerEnd AddMilestone(const XerRow& beside) {
    const std::string key = std::to_string(++last_task_);
    Cells cells = {{"task_id", key},
                   {"task_code", "LVL" + key},
                   {"task_name", kHandoverName},
                   {"task_type", "TT_FinMile"},
                   {"status_code", "TK_NotStart"},
                   {"phys_complete_pct", "0"},
                   {"target_drtn_hr_cnt", "0"},
                   {"remain_drtn_hr_cnt", "0"}};
    for (const char* field : {"proj_id", "wbs_id", "clndr_id", "complete_pct_type", "duration_type",
                              "rev_fdbk_flag", "lock_plan_flag", "auto_compute_act_flag"}) {
      cells[field] = beside.Raw(field);
    }
    tasks_.text += LineOf("%R", task_table_.columns, cells);
    return {key, cells["proj_id"]};
  }

  void AddLink(const XerEnd& from, const XerEnd& to) {
    links_.text += LineOf("%R", link_columns_,
                          {{"task_pred_id", std::to_string(++last_link_)},
                           {"task_id", to.key},
                           {"pred_task_id", from.key},
                           {"proj_id", to.project},
                           {"pred_proj_id", from.project},
                           {"pred_type", "PR_FS"},
                           {"lag_hr_cnt", "0"}});
  }

  const XerFile::Index task_rows_;
  const XerTable& task_table_;
  std::vector<std::string_view> link_columns_ = {"task_pred_id", "task_id",      "pred_task_id",
                                                 "proj_id",      "pred_proj_id", "pred_type",
                                                 "lag_hr_cnt"};
  uint64_t last_task_;
  uint64_t last_link_;
  Insertion tasks_;
  Insertion links_;
};

}  // namespace

std::vector<Insertion> InsertionsFor(const std::vector<AddedLink>& links, const XerFile& file) {
  if (links.empty()) return {};
  return XerExporter(file).Add(links);
}

}  // namespace ballast::planning
