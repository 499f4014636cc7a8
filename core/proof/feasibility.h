#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/conflict.h"
#include "core/model/problem.h"

namespace ballast {

// How much a complete search may spend. It stops at whichever limit comes first.
struct ProofBudget {
  Deadline deadline;
  std::optional<int64_t> decisions;
  uint64_t seed = 0;
};

struct Feasibility {
  enum class Verdict : uint8_t { kFeasible, kInfeasible, kUnknown };

  Verdict verdict = Verdict::kUnknown;
  std::vector<double> starts;  // If feasible: one for each activity asked about, in that order.
  int64_t decisions = 0;
};

// Looks for a timetable of `activities` alone that keeps the capacities, the lags among them and,
// if `with_dates`, their dates. `durations` has one for each activity of the problem. The search is
// complete: kInfeasible is a proof. Starts are as early as the order found allows, and keep each
// constraint to within `problem.tolerance()`. Memory is linear in the lags and the decisions.
Feasibility FindTimetable(const Problem& problem, std::span<const int> activities,
                          std::span<const double> durations, bool with_dates,
                          const ProofBudget& budget);

// The conflicts that need no search: a demand above capacity, or a cycle of lags that cannot hold.
std::optional<Conflict> FindPlainConflict(const Problem& problem);

// Reduces and describes a conflict among `activities`, which with their dates are proven to have no
// timetable at planning durations. When the budget runs out the conflict is true but not minimal.
Conflict ExplainConflict(const Problem& problem, std::span<const int> activities,
                         const ProofBudget& budget);

}  // namespace ballast
