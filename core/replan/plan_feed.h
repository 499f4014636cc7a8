#pragma once

#include <functional>
#include <optional>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// Receives the best plan so far, which keeps every promise of a plan.
using PlanListener = std::function<void(const Plan&)>;

// Passes the plans of a search on without their redundant edges, at a pace that costs the search
// little: at most five times a second, and less often if they are large.
class PlanFeed {
 public:
  // `problem` outlives it. Times are in seconds, and the search began at `start`.
  PlanFeed(const Problem& problem, PlanListener listener, double start);

  // Call it on each report of the search, with the best plan if that has just changed.
  void Observe(double time, const Plan* improved_plan);

 private:
  const Problem& problem_;
  const PlanListener listener_;
  const double start_;
  std::optional<double> next_time_;  // Unset before the first plan.
  std::optional<Plan> unsent_;
};

}  // namespace ballast
