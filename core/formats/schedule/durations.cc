#include "core/formats/schedule/durations.h"

namespace ballast {

double NominalOf(const v1::Distribution& distribution) {
  const auto mean = [](const v1::Distribution::ThreePoint& three, double weight_of_mode) {
    return (three.min() + weight_of_mode * three.mode() + three.max()) / (weight_of_mode + 2);
  };
  const v1::Distribution::Discrete& choice = distribution.discrete();
  double sum = 0;
  double weights = 0;
  for (int k = 0; k < choice.values_size(); ++k) {
    const double weight = k < choice.weights_size() ? choice.weights(k) : 1;
    sum += weight * choice.values(k);
    weights += weight;
  }
  // Every kind but the one that is set gives 0.
  return distribution.fixed() + distribution.normal().mean() + distribution.lognormal().mean() +
         (distribution.uniform().min() + distribution.uniform().max()) / 2 +
         mean(distribution.triangular(), 1) + mean(distribution.pert(), 4) +
         (weights > 0 ? sum / weights : 0);
}

v1::Distribution Stretched(v1::Distribution distribution, double factor, double extra) {
  const auto stretched = [&](double time) { return time * factor + extra; };
  const auto stretch_range = [&](auto* range) {
    range->set_min(stretched(range->min()));
    range->set_max(stretched(range->max()));
  };
  const auto stretch_points = [&](v1::Distribution::ThreePoint* three) {
    stretch_range(three);
    three->set_mode(stretched(three->mode()));
  };
  const auto stretch_moments = [&](auto* moments) {
    moments->set_mean(stretched(moments->mean()));
    moments->set_stddev(moments->stddev() * factor);
  };
  if (factor == 0 || distribution.has_fixed())
    distribution.set_fixed(stretched(distribution.fixed()));
  if (distribution.has_normal()) stretch_moments(distribution.mutable_normal());
  if (distribution.has_lognormal()) stretch_moments(distribution.mutable_lognormal());
  if (distribution.has_uniform()) stretch_range(distribution.mutable_uniform());
  if (distribution.has_triangular()) stretch_points(distribution.mutable_triangular());
  if (distribution.has_pert()) stretch_points(distribution.mutable_pert());
  if (distribution.has_discrete()) {
    for (double& value : *distribution.mutable_discrete()->mutable_values())
      value = stretched(value);
  }
  return distribution;
}

}  // namespace ballast
