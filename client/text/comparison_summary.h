#pragma once

#include <string>

#include "ballast/v1/comparison.pb.h"

namespace ballast {

// A screenful that is safe to print on a terminal. `title` names the two sides.
std::string ComparisonSummary(const v1::Comparison& comparison, const std::string& title);

}  // namespace ballast
