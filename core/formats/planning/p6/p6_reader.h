#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/formats/planning/p6/p6_file.h"

namespace ballast::planning {

// Reads the projects that the request picks.
absl::StatusOr<ToolFile> ReadP6(const P6File& file, const v1::ImportProblemRequest& request,
                                const Limits& limits, Findings& findings);

}  // namespace ballast::planning
