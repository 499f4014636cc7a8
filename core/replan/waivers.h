#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/conflict.h"
#include "core/plan/plan.h"
#include "core/replan/residual.h"

namespace ballast {

// The lags and dates that the past has broken or made impossible, which a plan need not keep.
//
// Only a lag that ends at time 0 or at an activity that has started is ever waived: any other is
// kept by waiting. A date that could not have been met in any case is not the past's fault, and
// stays.
class Waivers {
 public:
  // Waives what is lost whatever the resources. The arguments are a `Situation`'s, and outlive it.
  Waivers(const Problem& whole, const History& history);

  // One for each of `Problem::lags()`.
  const std::vector<bool>& waived() const { return waived_; }

  // If the past leaves no order that keeps every lag, keeps as many as can hold together and waives
  // the others. Its proofs are short, so a conflict may remain. The dates of work that would have
  // clashed anyway are never waived after this.
  void WaiveWhatResourcesPrevent(const Deadline& deadline);

  // Waives one lag of `conflict`, which is one of `residual`. False if the past has no part in it.
  bool WaiveOneOf(const Conflict& conflict, const Residual& residual, const Deadline& deadline);

  // For a caller's order of `residual`: if the past leaves no order that keeps every lag, waives
  // those that this one misses. False if it waives none.
  bool WaiveMissedBy(const Plan& plan, const Residual& residual, const Deadline& deadline);

  std::vector<std::string> Describe() const;

 private:
  bool TouchesStartedWork(int lag) const;
  bool IsPastToBlame(const Residual& residual, const Deadline& deadline) const;
  void Restore(std::span<const int> lags, const Deadline& deadline);
  std::vector<int> ClashWithoutThePast(std::span<const int> culprits, const Residual& residual,
                                       const Deadline& deadline) const;

  const Problem& whole_;
  const History& history_;
  std::vector<bool> waivable_;
  std::vector<bool> waived_;
};

}  // namespace ballast
