#pragma once

#include <cmath>

#include "core/search/tuning.h"

namespace ballast {

// The temperature, in typical durations, as `progress` goes from 0 to 1.
inline double Cooled(Tuning::Cooling cooling, double progress) {
  return cooling.first * std::pow(cooling.last / cooling.first, progress);
}

// The same for an annealer that starts only part of the way up: a `heat` of 1 starts at the top.
inline double Cooled(Tuning::Cooling cooling, double heat, double progress) {
  return Cooled({Cooled({cooling.last, cooling.first}, heat), cooling.last}, progress);
}

}  // namespace ballast
