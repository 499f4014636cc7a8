#pragma once

#include "core/model/problem.h"
#include "core/solver/solver.h"

// Estimates a job's memory from the size of its problem, and fits the job to a budget.

namespace ballast {

// About the most memory that solving takes, with the request and the result. It errs on the high
// side, and evaluating a plan takes no more.
double BytesToSolve(const Problem& problem, const SolverSettings& settings);

// `settings` with fewer scenarios and threads, as far as it takes to fit in `bytes`. If nothing
// fits, they are the settings that need the least.
SolverSettings FittedToMemory(const Problem& problem, SolverSettings settings, double bytes);

}  // namespace ballast
