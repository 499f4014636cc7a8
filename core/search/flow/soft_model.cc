#include "core/search/flow/soft_model.h"

#include <algorithm>

#include "core/search/flow/path_network.h"
#include "core/search/tuning.h"

namespace ballast {

SoftModel DrawSoftModel(const Traits& traits, std::optional<double> makespan_weight,
                        double makespan, double jitter, Random& random) {
  constexpr Tuning::Sweeps kSweeps = kTuning.sweeps;
  SoftModel model{.padding = makespan_weight ? kSweeps.padding_for_tardiness : kSweeps.padding,
                  .makespan_weight = makespan_weight};
  model.durations = traits.PaddedDurations(model.padding);
  for (int i = 0; i < std::ssize(model.durations); ++i) {
    double& duration = model.durations[i];
    if (jitter > 0) {
      const double change = jitter * traits.problem().spread(i) * random.Uniform(-1, 1);
      duration = std::max(duration + change, duration / 2);
    }
    duration *= traits.stretch(i);
  }
  const bool has_calendars = traits.problem().uses(kCalendars);
  const double blur =
      std::max(traits.typical_spread() / (has_calendars ? kSweeps.sharpness_in_spread_on_calendars
                                                        : kSweeps.sharpness_in_spread),
               traits.typical_duration() / random.Uniform(kSweeps.least_sharpness_in_duration,
                                                          kSweeps.most_sharpness_in_duration));
  // Padding, and the heat of a search, lengthen the makespan. Stretching can do so much more.
  double reach = 1.25 * makespan;
  if (has_calendars || traits.problem().uses(kChoices) || makespan_weight) reach *= 2;
  model.sharpness = std::min(1 / blur, PathNetwork::kMostSharpness / reach);
  return model;
}

}  // namespace ballast
