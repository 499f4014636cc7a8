#pragma once

#include "core/formats/schedule/schedule.h"

namespace ballast {

// The problem of a flattened schedule: its work in order, and then the instants that matter. Its
// links are foreseen.
v1::Problem ProblemOf(StatedSchedule schedule);

// Marks the leads and the links into a finish as foreseen. One in a cycle of links is a maximum lag
// in all but name, and stays as it is. The problem need not be valid.
void Foresee(v1::Problem& problem);

}  // namespace ballast
