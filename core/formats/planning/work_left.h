#pragma once

#include "core/formats/planning/forward_pass.h"
#include "core/formats/planning/levelling.h"

namespace ballast::planning {

// The problem whose earliest starts, without its resources, are those of `reading`. It has an
// activity for each task of work, in order, before any other. Only the times of `reading` are left.
v1::Problem TakeProblem(Reading& reading, const Timekeeper& keeper, const Levelling& levelling);

}  // namespace ballast::planning
