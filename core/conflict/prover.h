#pragma once

#include <cstdint>
#include <limits>
#include <utility>

#include "core/exact/subproblem.h"
#include "core/exact/timetable_search.h"

namespace ballast {

// Decides many subproblems at planning durations, all out of one budget.
class Prover {
 public:
  static constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max();

  Prover(const Problem& problem, ProofBudget budget)
      : problem_(problem), budget_(std::move(budget)) {}

  const Problem& problem() const { return problem_; }

  // Spends at most `decisions` on `part`. The culprits are positions in the problem.
  TimetableResult Decide(const Subproblem& part, int64_t decisions = kUnlimited);

  bool Exhausted() const;

  // Moves this share of the decisions that are left to a new prover, which also stops after the
  // same share of the time.
  Prover Split(double share);

 private:
  const Problem& problem_;
  ProofBudget budget_;
};

}  // namespace ballast
