#pragma once

#include <string>
#include <vector>

#include "core/findings/findings.h"
#include "core/formats/planning/forward_pass.h"

namespace ballast::planning {

// Says whether the work ends on the date that the file stores, and where it first parts from its
// dates. `times` are the engine's finishes for the problem of `scheduled`. Two times agree if less
// than a minute of working time lies between them. Those that do not are also a warning.
std::string CheckStoredDates(const Reading& scheduled, const std::vector<double>& times,
                             const Timekeeper& keeper, Findings& findings);

}  // namespace ballast::planning
