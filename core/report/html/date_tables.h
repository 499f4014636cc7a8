// The dates that a manager asks for first. Each table is empty if it would have no row.

#pragma once

#include "core/report/html/markup.h"
#include "core/report/narrator.h"

namespace ballast::report {

// Each due date that is ahead, with its chance and the date to promise, the least likely first.
Html DueDateTable(const Narrator& narrator);

// Each milestone that is ahead, with its P50 and P80. Of many, the most critical come first.
Html MilestoneTable(const Narrator& narrator);

}  // namespace ballast::report
