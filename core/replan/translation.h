#pragma once

#include "core/replan/residual.h"
#include "core/solver/solver.h"

namespace ballast {

// Carries plans and answers between a whole problem and its residual. Its parts outlive it.
struct Translation {
  // What `plan` still asks, now that some of what it waits for has happened.
  Plan ToResidual(const Plan& plan) const;

  // Its plan to start from, and its bookings.
  SolverSettings ToResidual(SolverSettings settings) const;

  // A plan for every activity. One that has started has a single rule: its actual start.
  Plan ToWhole(const Plan& plan) const;

  // All but its plan.
  SearchProgress ToWhole(SearchProgress progress) const;

  // Its times and modes, with the actual times of what has happened.
  Execution ToWhole(const Execution& execution) const;

  Conflict ToWhole(Conflict conflict) const;
  Solution ToWhole(Solution solution) const;

  const Problem& whole;
  const History& history;
  const Residual& residual;
};

}  // namespace ballast
