#pragma once

#include "core/model/distribution.h"

// The formulas of each shape, for a draw X that is neither clamped nor conditioned. Most code wants
// `Distribution`, which builds on them.
namespace ballast::shapes {

// The normal whose exponential is `shape`.
Normal LogarithmOf(const Lognormal& shape);

struct Summary {
  double mean, stddev, min, max;
};
Summary Summarise(const Shape& shape);

// E (X - centre)^k for k = 0, 1 and 2, counting only low < X <= high. The limits may be infinite.
PartialMoments MomentsBetween(const Shape& shape, double low, double high, double centre);

// The least x with P(X <= x) >= `below`. `above` is 1 - `below`; the smaller of the two is used, so
// that both tails keep their precision.
double Quantile(const Shape& shape, double below, double above);

// ln E exp(theta X) for a positive `theta`, or a close upper bound on it.
double LogMgf(const Shape& shape, double theta);

// ln P(Z > z) for a standard normal Z, or a close upper bound where that would underflow.
double LogNormalTail(double z);

}  // namespace ballast::shapes
