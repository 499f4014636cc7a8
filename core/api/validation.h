#pragma once

#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/limits.h"

namespace ballast {

// A problem's errors and warnings: the first 200 of each.
v1::ValidateProblemResponse ValidateProblem(const v1::Problem& problem, const Limits& limits);

}  // namespace ballast
