#pragma once

#include <vector>

#include "core/formats/schedule/schedule.h"
#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/table_findings.h"
#include "core/formats/table/row_groups.h"

namespace ballast::tables {

// Doubts a first or last row that may be the whole project under any name, and would set the finish
// if it were read as work. The first rows of `schedule` are the groups.
void DoubtHiddenTotals(const std::vector<RowGroup>& groups, const Columns& columns,
                       const StatedSchedule& schedule, TableFindings& findings);

}  // namespace ballast::tables
