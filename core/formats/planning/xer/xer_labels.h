#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "core/formats/planning/schedule.h"
#include "core/formats/planning/xer/xer_file.h"

namespace ballast::planning {

// Gives activities their place in the work breakdown structure (WBS), and their activity codes.
class XerLabels {
 public:
  // A path begins with its project's name only if `names_projects`.
  XerLabels(const XerFile& file, bool names_projects);

  // `row` is the task's, in the table TASK.
  void AddTo(const XerRow& row, Task& task);

 private:
  const std::string& PathOf(std::string_view node, int depth);

  const bool names_projects_;
  const XerFile::Index nodes_;
  const XerFile::Index types_;
  const XerFile::Index values_;
  std::unordered_multimap<std::string_view, const XerRow*> codes_;  // By task_id.
  std::unordered_map<std::string_view, std::string> paths_;         // By wbs_id.
};

}  // namespace ballast::planning
