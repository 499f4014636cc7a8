#pragma once

#include <vector>

#include "core/formats/planning/added_links.h"
#include "core/formats/planning/p6/p6_file.h"

namespace ballast::planning {

// Whether an export has added this row of TASKPRED. It is marked in its comments, which P6 keeps.
// Older files have no such column, so its key is also one that no database of P6's reaches.
bool IsExported(const Record& link);

// What makes the changes in the file that their tasks were read from.
std::vector<Splice> SplicesFor(const Changes& changes, const P6File& file);

}  // namespace ballast::planning
