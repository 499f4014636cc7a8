#pragma once

#include <vector>

#include "core/formats/table/row_groups.h"
#include "core/formats/table/row_times.h"

namespace ballast::tables {

// Makes an activity of each group of rows, with a mode for each choice of a machine.
void AddActivities(const std::vector<RowGroup>& groups, RowTimes& times, OpenTasks& table);

}  // namespace ballast::tables
