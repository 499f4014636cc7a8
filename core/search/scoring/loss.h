#pragma once

#include <optional>

#include "core/plan/search.h"
#include "core/search/scoring/score.h"
#include "core/search/traits.h"

namespace ballast {

// The one place that says what a plan costs: which figure is minimised, how the other breaks ties,
// and on what scale. Immutable.
class Loss {
 public:
  Loss(const Traits& traits, Objective objective);

  Objective objective() const { return objective_; }

  // Whether the problem has due dates that count. Without, there is only the makespan.
  bool has_due_dates() const { return weight_sum_ > 0; }

  // The score of a plan with these figures, lags aside.
  Score ScoreOf(double makespan, double tardiness) const;

  // The figure that breaks ties, on the scale of the objective.
  double TieBreaker(const Score& score) const;

  // What a unit of time is worth in `Score::value`, which puts temperatures on its scale.
  double time_value() const { return objective_ == Objective::kTardiness ? mean_weight_ : 1; }

  double typical_duration() const { return typical_duration_; }

  // For a timetable, in time.
  double RoughCost(double makespan, double tardiness) const;

  // As `SoftModel::makespan_weight`, for the main search or for breaking ties.
  std::optional<double> MakespanWeight(bool in_ties) const;

 private:
  Tuning::Sweeps tuning_;
  Objective objective_;
  double epoch_;
  double typical_duration_;
  double tie_surcharge_;
  double weight_sum_ = 0;
  double mean_weight_ = 1;
  int activity_count_;
};

}  // namespace ballast
