#pragma once

#include <optional>

#include "core/formats/table/open_tasks.h"

namespace ballast::tables {

// Settles every column. Returns what links call the rows, if that is not their ids.
std::optional<RowsById> JudgeColumns(OpenTasks& table);

// The parts of that, in its order.

// Finds the order, the step and the machine of a table with a row for each operation.
void JudgeShop(OpenTasks& table);

// Finds columns of links, and the column by which they name rows.
std::optional<RowsById> JudgeLinks(OpenTasks& table);

// Finds the ends of three-point estimates, and the dates that a critical-path sheet has computed.
void JudgeTimes(OpenTasks& table);

// Refuses those of the other columns that could move a date.
void JudgeTheRest(OpenTasks& table);

}  // namespace ballast::tables
