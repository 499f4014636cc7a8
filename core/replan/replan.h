#pragma once

#include "core/replan/history.h"
#include "core/solver/solver.h"

// `Solve` and `Evaluate` for work under way. Plans, progress and answers are all in terms of the
// whole problem. What the past has broken or made impossible is in the assessment's warnings,
// whatever the outcome.

namespace ballast {

Solution SolveRest(const Problem& problem, const History& history, const SolverSettings& settings,
                   const Deadline& deadline, const SolverObserver& observer = {});

Solution EvaluateRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline);

}  // namespace ballast
