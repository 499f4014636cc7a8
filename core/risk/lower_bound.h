#pragma once

#include <cstdint>

#include "core/base/deadline.h"
#include "core/model/problem.h"

namespace ballast {

struct LowerBound {
  // No plan's makespan has a lower quantile, with 99.9% confidence; exact without uncertainty.
  double value = 0;

  // The sampling margin taken off to get `value`. A plan within twice this cannot be told from the
  // best.
  double margin = 0;
};

// Bounds the makespan that any plan passes with probability `risk`, from the longest path and each
// resource's work. The problem's lags must be consistent. Short of time it gives a weaker bound.
LowerBound BoundEveryPlan(const Problem& problem, double risk, uint64_t seed,
                          const Deadline& deadline);

}  // namespace ballast
