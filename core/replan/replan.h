#pragma once

#include "core/replan/history.h"
#include "core/replan/plan_feed.h"
#include "core/solver/solver.h"

// `Solve`, `Evaluate` and `Forecast` for work under way. Plans, progress and answers are all in
// terms of the whole problem. What the past has broken or made impossible is in the assessment's
// warnings, whatever the outcome.
//
// Work that has not begun is solved as it is, unless all of it is far from time 0.

namespace ballast {

// The plans that `observer` sees only mark improvements. `on_plan` gets those that can be used.
Solution SolveRest(const Problem& problem, const History& history, const SolverSettings& settings,
                   const Deadline& deadline, const SolverObserver& observer = {},
                   const PlanListener& on_plan = {});

Solution EvaluateRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline);

Solution ForecastRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline);

}  // namespace ballast
