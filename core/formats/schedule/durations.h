// Arithmetic on durations as a problem states them. They need not be valid.

#pragma once

#include "ballast/v1/problem.pb.h"

namespace ballast {

// The mean.
double NominalOf(const v1::Distribution& distribution);

// With each draw multiplied by `factor`, and then lengthened by `extra`.
v1::Distribution Stretched(v1::Distribution distribution, double factor, double extra = 0);

}  // namespace ballast
