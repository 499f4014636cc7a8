#include "core/search/scoring/loss.h"

#include <cmath>

#include "core/risk/rounding.h"

namespace ballast {

Loss::Loss(const Traits& traits, Objective objective)
    : tuning_(traits.tuning().sweeps),
      objective_(objective),
      epoch_(EpochOf(traits.problem())),
      typical_duration_(traits.typical_duration()),
      tie_surcharge_(traits.is_uncertain() ? traits.tuning().scoring.tie_surcharge
                                           : traits.tuning().scoring.tie_surcharge_if_certain),
      activity_count_(traits.problem().activity_count()) {
  int count = 0;
  for (const Activity& activity : traits.problem().data().activities) {
    if (!activity.due || activity.weight == 0) continue;
    weight_sum_ += activity.weight;
    mean_weight_ = weight_sum_ / ++count;
  }
  if (!has_due_dates()) objective_ = Objective::kMakespan;
}

Score Loss::ScoreOf(double makespan, double tardiness) const {
  // Rises from 0 towards 1, and is a half at `usual`.
  const auto share = [](double figure, double usual) { return figure / (figure + usual); };
  Score score{.makespan = makespan, .tardiness = tardiness};
  if (objective_ == Objective::kMakespan) {
    score.value = makespan;
    score.shift = -epoch_;
    if (has_due_dates()) {
      score.surcharge = tie_surcharge_ * share(tardiness, weight_sum_ * typical_duration_);
    }
  } else {
    score.value = tardiness;
    score.shift = mean_weight_ * typical_duration_;
    score.surcharge =
        tie_surcharge_ * share(makespan - epoch_, std::sqrt(activity_count_) * typical_duration_);
  }
  return score;
}

double Loss::TieBreaker(const Score& score) const {
  return objective_ == Objective::kMakespan ? score.tardiness / mean_weight_
                                            : score.makespan * mean_weight_;
}

double Loss::RoughCost(double makespan, double tardiness) const {
  if (objective_ == Objective::kMakespan) return makespan;
  return tardiness / mean_weight_ + tuning_.makespan_weight * makespan;
}

std::optional<double> Loss::MakespanWeight(bool in_ties) const {
  if (objective_ == Objective::kTardiness) {
    return in_ties ? tuning_.makespan_weight_in_ties : tuning_.makespan_weight;
  }
  if (!in_ties) return std::nullopt;
  return tuning_.makespan_weight_if_first * weight_sum_ / mean_weight_;
}

}  // namespace ballast
