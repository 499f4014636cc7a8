#pragma once

#include "core/formats/schedule/schedule.h"
#include "core/formats/sheet/columns.h"
#include "core/formats/table/time_style.h"

namespace ballast::tables {

// Reads a planning tool's constraint on the schedule's row at `position`, as in a planning file: an
// earliest date binds, and a latest one is a due date.
absl::Status AddConstraint(const Row& row, int position, const Columns& columns, TimeStyle& times,
                           StatedSchedule& schedule);

}  // namespace ballast::tables
