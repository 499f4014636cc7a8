#pragma once

#include <variant>
#include <vector>

#include "core/base/random.h"
#include "core/model/distribution.h"

namespace ballast {

// Ways to turn a standard normal score z into a duration, in forms that suit vector code. Each
// rises with z, so correlated scores give a Gaussian copula.
namespace marginal {

// max(0, mean + stddev z).
struct Linear {
  float mean, stddev;
};

// median exp(spread z).
struct Exponential {
  float median, spread;
};

// Interpolates between durations at evenly spaced scores from -kReach to kReach.
struct Table {
  static constexpr int kIntervals = 256;
  static constexpr float kReach = 6.4F;  // No score that is drawn lies further out.

  std::vector<float> values;
};

// The last of `values` whose threshold z reaches. The size is a power of two.
struct Steps {
  std::vector<float> thresholds;
  std::vector<float> values;
};

}  // namespace marginal

using Marginal =
    std::variant<marginal::Linear, marginal::Exponential, marginal::Table, marginal::Steps>;

// Takes a few microseconds, or up to a millisecond for the remainder of a running activity.
Marginal MarginalOf(const Distribution& distribution);

// One duration, for a distribution that is drawn too seldom to be worth a `Marginal`.
float DrawOne(const Distribution& distribution, Random& random);

// The score that a standard normal passes with this probability. Infinite at 0 and 1.
double ScorePassedWith(double probability);

}  // namespace ballast
