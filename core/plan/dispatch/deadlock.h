#pragma once

#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// Resources that work could keep while it waits for others of them, in a circle, under a plan that
// chooses. If there are none, no durations and no choices can bring it to a deadlock: the units
// that anything waits for are kept by work that waits only for resources further down the line.
std::vector<int> CircleOfWaits(const Problem& problem, const Plan& plan);

}  // namespace ballast
