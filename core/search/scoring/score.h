#pragma once

#include <algorithm>

#include "core/base/infinity.h"
#include "core/plan/search.h"

namespace ballast {

// How good a plan is, as measured on some scenarios.
struct Score {
  // What shares of the objective are shares of. Positive, unless nothing takes time.
  double scale() const { return value + shift; }

  double cost() const { return scale() * (1 + surcharge); }

  // `Loss` makes the first three from the next two.
  double value = 0;  // Of the objective.
  double shift = 0;
  double surcharge = 0;  // A small share, for the other objective, lag risk and changes of plan.
  double makespan = 0;   // The quantile at the risk asked for.
  double tardiness = 0;  // The mean.
  double lag_risk = 0;
  double expected_misses = 0;
  bool meets_target = true;  // Whether the lag risk is low enough to be certified.
};

// Keeps the best of the scores that it is shown. One that meets the lag-risk target beats any that
// does not, and then the cost decides. Among the rest, the cost decides between those whose
// expected misses are close to the least seen.
class BestScore {
 public:
  bool has_value() const { return best_.value < kInfinity; }
  const Score& value() const { return best_; }

  bool IsBeatenBy(const Score& score) const {
    if (!has_value()) return true;
    if (score.meets_target != best_.meets_target) return score.meets_target;
    if (!score.meets_target) {
      const double enough = std::min(least_misses_, score.expected_misses) + kEqualMisses;
      if (score.expected_misses > enough) return false;
      if (best_.expected_misses > enough) return true;
    }
    return score.cost() < best_.cost();
  }

  // Returns whether `score` is the new best.
  bool Offer(const Score& score) {
    const bool better = IsBeatenBy(score);
    least_misses_ = std::min(least_misses_, score.expected_misses);
    if (better) best_ = score;
    return better;
  }

 private:
  Score best_{.value = kInfinity};
  double least_misses_ = kInfinity;
};

}  // namespace ballast
