#pragma once

#include <memory>
#include <optional>

#include "core/exact/subproblem.h"
#include "core/model/conflict.h"
#include "core/model/problem.h"
#include "core/plan/working_time.h"

namespace ballast {

// A problem as the proofs take it: with each activity's modes merged into one that asks no more
// than any of them, and in working time if everything shares a calendar. If that has no timetable,
// the stated problem has none in any modes. All positions are the same in both.
class ProofView {
 public:
  // `stated` must outlive it.
  explicit ProofView(const Problem& stated);

  const Problem& stated() const { return stated_; }
  const Problem& problem() const { return working_ ? working_->problem() : in_one_mode(); }

  // Whether a timetable of `part` is also one of the same part of the stated problem, in some
  // modes.
  bool IsExactFor(const Subproblem& part) const;

  // The same remedy in the stated problem's times, if it can be said in them.
  std::optional<Conflict::LagRemedy> ToStated(Conflict::LagRemedy remedy) const;

 private:
  const Problem& in_one_mode() const { return merged_ ? *merged_ : stated_; }

  const Problem& stated_;
  const std::unique_ptr<const Problem> merged_;  // Null if there is no choice.
  const std::optional<WorkingTime> working_;
};

}  // namespace ballast
