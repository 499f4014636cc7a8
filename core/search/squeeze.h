#pragma once

#include "core/model/problem.h"
#include "core/proof/feasibility.h"

namespace ballast {

// Looks for a timetable at planning durations that ends clearly before `makespan`. The search is
// complete, so kInfeasible proves that no plan has a shorter nominal makespan.
Feasibility FindShorterTimetable(const Problem& problem, double makespan,
                                 const ProofBudget& budget);

}  // namespace ballast
