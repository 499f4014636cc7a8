#pragma once

#include <optional>

#include "core/base/random.h"
#include "core/search/traits.h"

namespace ballast {

// The sum over paths that best stands in for the objective.
struct SoftModel {
  double sharpness = 0;
  double padding = 0;  // In spreads, as is the next.
  double jitter = 0;   // The most by which each duration is disturbed.
  // If set, the cost is tardiness, beside which the makespan counts as so many due dates.
  std::optional<double> makespan_weight;
};

// `makespan` is about that of the plans to be scored.
SoftModel DrawSoftModel(const Traits& traits, std::optional<double> makespan_weight,
                        double makespan, Random& random);

}  // namespace ballast
