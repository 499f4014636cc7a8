#pragma once

#include <optional>
#include <vector>

#include "core/formats/schedule/schedule.h"
#include "core/formats/table/open_tasks.h"
#include "core/formats/table/outline.h"
#include "core/formats/table/row_groups.h"

namespace ballast::tables {

// Adds the links of the table's columns, of its arrows, and between each order's steps. The rows of
// `schedule` are the groups, and then the outline's other rows. `naming` is what links call the
// rows, if that is not their ids.
void AddTableLinks(OpenTasks& table, const Outline& outline, const std::vector<RowGroup>& groups,
                   std::optional<RowsById> naming, StatedSchedule& schedule);

}  // namespace ballast::tables
