#pragma once

#include <string>
#include <vector>

#include "core/formats/planning/forward_pass.h"

namespace ballast::planning {

// Says whether the placements end on the date that the file stores, and where they first part from
// its dates. Two times agree if less than a minute of working time lies between them. Those that
// do not are also a warning.
std::string CheckStoredDates(const Schedule& schedule, const Network& network,
                             const Timekeeper& keeper, const std::vector<Placement>& placements,
                             Findings& findings);

}  // namespace ballast::planning
