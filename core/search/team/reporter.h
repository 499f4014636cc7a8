#pragma once

#include <cstdint>
#include <mutex>
#include <utility>

#include "core/plan/plan.h"
#include "core/plan/search.h"
#include "core/search/scoring/score.h"

namespace ballast {

// Tells the listener of a search what its threads find. Nothing flows back to them, so their timing
// cannot change the result. Thread-safe.
class Reporter {
 public:
  Reporter(SearchListener listener, Objective objective)
      : listener_(std::move(listener)), objective_(objective) {}

  // Reports the plan if no thread has offered a better one.
  void Offer(const Plan& plan, const Score& score) {
    const std::scoped_lock lock(mutex_);
    if (best_.Offer(score)) Notify(&plan);
  }

  void ReportIterations(int64_t iterations) {
    const std::scoped_lock lock(mutex_);
    iterations_ = iterations;
    Notify(nullptr);
  }

 private:
  void Notify(const Plan* improved_plan) {
    if (!listener_) return;
    SearchProgress progress{.iterations = iterations_, .improved_plan = improved_plan};
    if (best_.has_value()) {
      progress.robust_makespan = best_.value().makespan;
      progress.lag_risk = best_.value().lag_risk;
      if (objective_ == Objective::kTardiness) progress.tardiness = best_.value().tardiness;
    }
    listener_(progress);
  }

  const SearchListener listener_;
  const Objective objective_;
  std::mutex mutex_;
  BestScore best_;
  int64_t iterations_ = 0;
};

}  // namespace ballast
