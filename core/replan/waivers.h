#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/conflict.h"
#include "core/plan/plan.h"
#include "core/replan/residual.h"

namespace ballast {

// The lags and dates that the past has broken, or put out of reach at nominal durations. A search
// and a check need every lag to hold at those, so they leave these out. Other durations may still
// keep some of them, and only the rest are given up.
//
// Only a lag that ends at time 0 or at an activity that has started is ever waived: any other is
// kept by waiting. A date that is lost, and would have been missed without the past too, is not
// the past's fault and stays.
class Waivers {
 public:
  // Waives what is missed whatever the resources. The arguments are a `Situation`'s, and outlive
  // it.
  Waivers(const Problem& whole, const History& history);

  // One for each of `Problem::lags()`.
  const std::vector<bool>& waived() const { return waived_; }

  // The waived lags that other durations, or another order, may keep.
  std::vector<int> InDoubt() const;

  // Whether any lag of `residual` could still be waived.
  bool CanWaiveMore(const Residual& residual) const { return !Open(residual).empty(); }

  // If the past leaves no order that keeps every lag, keeps as many as can hold together and waives
  // the others. Its proofs are short, so a conflict may remain. The dates of work that would have
  // clashed anyway are never waived after this.
  void WaiveWhatResourcesPrevent(const Deadline& deadline);

  // Waives one lag of `conflict`, which is one of `residual`. False if the past has no part in it.
  bool WaiveOneOf(const Conflict& conflict, const Residual& residual, const Deadline& deadline);

  // If the past leaves no order of `residual` that keeps every lag, waives those that `plan`, which
  // is for the whole problem, misses. False if it waives none.
  bool WaiveMissedBy(const Plan& plan, const Residual& residual, const Deadline& deadline);

  // For each lag, whether it is given up under `plan`: no durations keep it under any plan, or none
  // do under this one and no plan could keep them all.
  std::vector<bool> GivenUpBy(const Plan& plan, const Deadline& deadline) const;

 private:
  bool TouchesStartedWork(int lag) const;
  std::vector<int> Open(const Residual& residual) const;
  std::vector<int> MissedWithAnyLuck(const Plan* plan) const;
  void Restore(std::span<const int> lags, const Deadline& deadline);
  std::vector<int> ClashWithoutThePast(std::span<const int> culprits, const Residual& residual,
                                       const Deadline& deadline) const;

  const Problem& whole_;
  const History& history_;
  std::vector<bool> waivable_;
  std::vector<bool> waived_;
  std::vector<bool> lost_;  // Missed by every plan, for any durations.
};

// A warning for each of the lags of `whole` that are given up.
Warnings DescribeGivenUp(const Problem& whole, const History& history,
                         const std::vector<bool>& given_up);

}  // namespace ballast
