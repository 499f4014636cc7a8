#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/exact/tick_model.h"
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
// constraint to within `problem.tolerance()`; but see `kRelaxedInTimetables`. What takes over from
// a hold that ends with another activity's start begins an instant after that. Memory is linear in
// the lags and the decisions.
Feasibility FindTimetable(const Problem& problem, std::span<const int> activities,
                          std::span<const double> durations, bool with_dates,
                          const ProofBudget& budget);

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
