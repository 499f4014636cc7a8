#include "core/conflict/prover.h"

#include <algorithm>

#include "core/exact/tick_model.h"

namespace ballast {
namespace {

// Setting a search up is charged for too, so that a budget of decisions bounds the time.
constexpr int kArcsInADecision = 64;

}  // namespace

TimetableResult Prover::Decide(const Subproblem& part, int64_t decisions) {
  if (Exhausted()) return {};
  const TickModel model(problem_, part, problem_.planning_durations());
  TimetableResult result = SearchTimetable(
      model, {.deadline = budget_.deadline,
              .decisions = std::min(decisions, budget_.decisions.value_or(kUnlimited)),
              .seed = budget_.seed++});
  if (budget_.decisions) {
    *budget_.decisions -= result.feasibility.decisions + std::ssize(model.arcs) / kArcsInADecision;
  }
  for (int& culprit : result.culprits) culprit = part.activities[culprit];
  return result;
}

bool Prover::Exhausted() const {
  return budget_.decisions.value_or(kUnlimited) <= 0 || budget_.deadline.Expired();
}

Prover Prover::Split(double share) {
  ProofBudget part = budget_;
  part.deadline = budget_.deadline.Share(share);
  if (budget_.decisions) {
    part.decisions = static_cast<int64_t>(share * static_cast<double>(*budget_.decisions));
    *budget_.decisions -= *part.decisions;
  }
  return {problem_, part};
}

}  // namespace ballast
