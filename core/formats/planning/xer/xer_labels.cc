#include "core/formats/planning/xer/xer_labels.h"

#include "absl/strings/str_cat.h"
#include "core/formats/planning/labels.h"

namespace ballast::planning {
namespace {

constexpr int kDeepestWbs = 100;  // P6 allows 50 levels.

}  // namespace

XerLabels::XerLabels(const XerFile& file, bool names_projects)
    : names_projects_(names_projects),
      nodes_(file.IndexOf("PROJWBS", "wbs_id")),
      types_(file.IndexOf("ACTVTYPE", "actv_code_type_id")),
      values_(file.IndexOf("ACTVCODE", "actv_code_id")) {
  for (const XerRow& row : file.Rows("TASKACTV")) codes_.emplace(row.Raw("task_id"), &row);
}

void XerLabels::AddTo(const XerRow& row, Task& task) {
  task.wbs = PathOf(row.Raw("wbs_id"), 0);
  for (auto [code, end] = codes_.equal_range(row.Raw("task_id")); code != end; ++code) {
    const XerRow* type = Find(types_, code->second->Raw("actv_code_type_id"));
    const XerRow* value = Find(values_, code->second->Raw("actv_code_id"));
    if (type == nullptr || value == nullptr) continue;
    if (type->Raw("actv_code_type").size() + value->Raw("short_name").size() > kLongestCode) {
      return value->Fail(absl::StrCat("the code is longer than ", kLongestCode, " bytes"));
    }
    task.labels[kCodeLabelPrefix + type->Name("actv_code_type")] = value->Name("short_name");
  }
}

const std::string& XerLabels::PathOf(std::string_view node, int depth) {
  const auto [entry, is_new] = paths_.try_emplace(node);  // Being there early ends a loop.
  std::string& path = entry->second;
  const XerRow* row = Find(nodes_, node);
  if (!is_new || row == nullptr || (row->Is("proj_node_flag", "Y") && !names_projects_)) {
    return path;
  }
  const std::string above = depth < kDeepestWbs ? PathOf(row->Raw("parent_wbs_id"), depth + 1) : "";
  path = absl::StrCat(above, above.empty() ? "" : kWbsSeparator, row->Name("wbs_name"));
  if (depth == kDeepestWbs || path.size() > kLongestWbsPath) {
    row->Fail(absl::StrCat("the WBS path has more than ", kDeepestWbs, " levels or ",
                           kLongestWbsPath, " bytes"));
    path.clear();
  }
  return path;
}

}  // namespace ballast::planning
