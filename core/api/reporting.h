// The calls that take results back, which may be of any release, and may have been edited. They
// fail with INVALID_ARGUMENT, naming the field and the cause.

#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/limits.h"

namespace ballast {

// Gives a result of `problem` the parts that earlier releases left out, if it lacks them.
absl::Status Complete(const v1::Problem& problem, const Limits& limits, v1::Result& result);

absl::StatusOr<v1::RenderReportResponse> RenderReport(const v1::RenderReportRequest& request,
                                                      const Limits& limits);

}  // namespace ballast
