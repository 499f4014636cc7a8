#pragma once

#include <cmath>

namespace ballast {

// A value that goes geometrically from `first` to `last` as `progress` goes from 0 to 1.
inline double Cooled(double first, double last, double progress) {
  return first * std::pow(last / first, progress);
}

}  // namespace ballast
