#pragma once

#include <cstdint>
#include <vector>

#include "core/proof/feasibility.h"
#include "core/proof/subproblem.h"

namespace ballast {

struct TimetableResult {
  Feasibility feasibility;

  // If infeasible: activities of the model, in rising order, that have no timetable by themselves.
  std::vector<int> culprits;

  // If a cycle of lags is the proof: those lags, in rising order.
  std::vector<int> cycle;
};

// Decides whether `model` has a timetable. It starts everything as early as the lags allow, and
// while that overloads a resource, orders two of the activities at fault. Dead ends are learnt as
// clauses, and the activities in them are dealt with first from then on.
TimetableResult SearchTimetable(const TickModel& model, const ProofBudget& budget);

}  // namespace ballast
