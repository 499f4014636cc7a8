#pragma once

#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/search/traits.h"

namespace ballast {

// The sum over paths that best stands in for the objective.
struct SoftModel {
  std::vector<double> durations;  // In elapsed time.
  double sharpness = 0;
  double padding = 0;  // In spreads, for the durations of other modes.

  // If set, the cost is tardiness, beside which the makespan counts as so many due dates.
  std::optional<double> makespan_weight;
};

// `makespan` is about that of the plans to be scored. `jitter`, in spreads, disturbs the durations.
SoftModel DrawSoftModel(const Traits& traits, std::optional<double> makespan_weight,
                        double makespan, double jitter, Random& random);

}  // namespace ballast
