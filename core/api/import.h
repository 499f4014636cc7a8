#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/limits.h"

namespace ballast {

// Reads a file, without validating the problem in it. Fails with INVALID_ARGUMENT, naming the line
// or field and the cause.
absl::StatusOr<v1::ImportProblemResponse> ImportProblem(const v1::ImportProblemRequest& request,
                                                        const Limits& limits);

}  // namespace ballast
