#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/planning/tool_file.h"

namespace ballast::planning {

// The rows of `schedule`, which is `tasks` flattened, each after all that it waits for. Fails if
// the links form a loop, which no planning tool allows, and names its tasks.
absl::StatusOr<std::vector<int>> OrderOf(const StatedSchedule& schedule,
                                         const std::vector<ToolTask>& tasks);

}  // namespace ballast::planning
