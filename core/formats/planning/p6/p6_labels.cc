#include "core/formats/planning/p6/p6_labels.h"

#include "core/base/utf8.h"
#include "proto/accessors.h"

namespace ballast::planning {
namespace {

constexpr int kDeepestWbs = 100;  // P6 allows 50 levels.

std::string Below(const std::string& above, const std::string& level) {
  return above + (above.empty() || level.empty() ? "" : kWbsSeparator) + level;
}

}  // namespace

P6Labels::P6Labels(const P6File& file)
    : nodes_(IndexOf(file.Rows("PROJWBS"), "wbs_id")),
      types_(IndexOf(file.Rows("ACTVTYPE"), "actv_code_type_id")),
      values_(IndexOf(file.Rows("ACTVCODE"), "actv_code_id")) {
  for (const Record* row : file.Rows("TASKACTV")) codes_[row->Raw("task_id")].push_back(row);
}

void P6Labels::AddTo(const Record& row, const std::string& project, v1::Activity& activity) {
  activity.set_wbs(
      Below(std::string(Utf8Prefix(project, kLongestCode)), PathOf(row.Raw("wbs_id"), 0)));
  for (const Record* code : codes_[row.Raw("task_id")]) {
    const Record* type = Find(types_, code->Raw("actv_code_type_id"));
    const Record* value = Find(values_, code->Raw("actv_code_id"));
    if (type == nullptr || value == nullptr) continue;
    if (type->Raw("actv_code_type").size() + value->Raw("short_name").size() > kLongestCode) {
      return value->Fail("the code is longer than ", kLongestCode, " bytes");
    }
    (*activity.mutable_labels())[kCodeLabelPrefix + type->Text("actv_code_type")] =
        value->Text("short_name");
  }
}

const std::string& P6Labels::PathOf(std::string_view node, int depth) {
  const auto [entry, is_new] = paths_.try_emplace(node);  // Being there early ends a loop.
  std::string& path = entry->second;
  const Record* row = Find(nodes_, node);
  if (!is_new || row == nullptr || row->Flag("proj_node_flag")) return path;
  path = Below(depth < kDeepestWbs ? PathOf(row->Raw("parent_wbs_id"), depth + 1) : "",
               row->Text("wbs_name"));
  if (depth == kDeepestWbs || path.size() > kLongestWbsPath) {
    row->Fail("the WBS path has more than ", kDeepestWbs, " levels or ", kLongestWbsPath, " bytes");
    path.clear();
  }
  return path;
}

}  // namespace ballast::planning
