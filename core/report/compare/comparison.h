#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/comparison.pb.h"
#include "ballast/v1/result.pb.h"

namespace ballast {

// How `after`, which has a plan, differs from `before`. If that holds nothing but a plan, only
// orders and modes are compared. Fails with INVALID_ARGUMENT if their times are impossible, or have
// no common clock.
absl::StatusOr<v1::Comparison> Compare(const v1::Result& before, const v1::Result& after);

}  // namespace ballast
