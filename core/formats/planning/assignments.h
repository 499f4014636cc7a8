// Both tools let each resource work on a task for its own time, and on its own calendar.

#pragma once

#include <string>
#include <vector>

#include "core/formats/planning/timekeeper.h"
#include "core/formats/planning/tool_file.h"

namespace ballast::planning {

// The lengths that may decide when the task's remaining work ends. There is at least one.
std::vector<Stint> StintsOf(const ToolTask& task, const ToolFile& file, const Timekeeper& keeper);

// An assignment, set against the stint that decides its task.
struct Part {
  const Assignment* assignment;
  std::string id;  // Of its activity, if it needs one.
  Stint work;
  bool is_whole;     // Whether it spans just what the task does.
  bool is_parallel;  // Whether it is on another calendar, and so may end last if the task slips.
};

// None for a milestone.
std::vector<Part> PartsOf(const ToolTask& task, const Stint& deciding, const Timekeeper& keeper);

}  // namespace ballast::planning
