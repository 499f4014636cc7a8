#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "core/formats/planning/p6/p6_file.h"

namespace ballast::planning {

// Gives activities their place in the work breakdown structure (WBS), and their activity codes.
class P6Labels {
 public:
  explicit P6Labels(const P6File& file);

  // `row` is the activity's, in the table TASK. Its path begins with `project`, if that has words.
  void AddTo(const Record& row, const std::string& project, v1::Activity& activity);

 private:
  const std::string& PathOf(std::string_view node, int depth);

  const RecordIndex nodes_;
  const RecordIndex types_;
  const RecordIndex values_;
  absl::flat_hash_map<std::string_view, Records> codes_;     // By task_id.
  std::unordered_map<std::string_view, std::string> paths_;  // By wbs_id.
};

}  // namespace ballast::planning
