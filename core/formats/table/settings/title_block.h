#pragma once

#include <vector>

#include "core/formats/sheet/row.h"

namespace ballast::tables {

// Gives each setting a row of its own. A title block may have several side by side, or their labels
// in one row and their values in the next.
std::vector<Row> SeparateSettings(std::vector<Row> rows);

}  // namespace ballast::tables
