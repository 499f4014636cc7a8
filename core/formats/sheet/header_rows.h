// What a table says of its columns outside its header: in a second row of it, or in a column of
// units.

#pragma once

#include "core/formats/sheet/grid.h"

namespace ballast::tables {

// Makes one header of two rows, where a heading such as "Duration (days)" or "Cost" spans the
// points of an estimate.
void JoinHeaderRows(Subject subject, Grid& grid);

// Writes the units of a column such as "Unit" after the bare numbers beside it.
void SpreadUnits(Subject subject, Grid& grid);

}  // namespace ballast::tables
