#pragma once

#include <algorithm>
#include <cmath>

namespace ballast {

// ln(e^a + e^b), without overflow. Either may be infinite.
inline double LogSum(double a, double b) {
  const double larger = std::max(a, b);
  return std::isinf(larger) ? larger : larger + std::log1p(std::exp(std::min(a, b) - larger));
}

}  // namespace ballast
