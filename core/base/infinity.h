#pragma once

#include <limits>

namespace ballast {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace ballast
