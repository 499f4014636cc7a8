#include "core/search/flow/soft_model.h"

#include <algorithm>

#include "core/search/flow/path_network.h"

namespace ballast {

SoftModel DrawSoftModel(const Traits& traits, std::optional<double> makespan_weight,
                        double makespan, Random& random) {
  const Tuning::Sweeps& tuning = traits.tuning().sweeps;
  SoftModel model{.padding = makespan_weight ? tuning.padding_for_tardiness : tuning.padding,
                  .makespan_weight = makespan_weight};
  const double softness =
      std::max(traits.typical_spread() / tuning.sharpness_in_spread,
               traits.typical_duration() / random.Uniform(tuning.least_sharpness_in_duration,
                                                          tuning.most_sharpness_in_duration));
  // Padding, and the heat of a search, lengthen the makespan. Stretching can do so much more.
  double reach = 1.25 * makespan;
  if (traits.problem().uses(kCalendars | kChoices) || makespan_weight) reach *= 2;
  model.sharpness = std::min(1 / softness, PathNetwork::kMostSharpness / reach);
  return model;
}

}  // namespace ballast
