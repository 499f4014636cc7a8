#pragma once

#include <vector>

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"
#include "core/formats/planning/planning_file.h"
#include "core/formats/planning/schedule.h"

namespace ballast::planning {

// Adds to `result` the resources whose limits are to bind, and the demands for them, in whole
// units. `work_left` has each task's activity, or null. Where a limit varies, that of `today` is
// taken.
absl::Status AddResources(const Schedule& schedule, const std::vector<v1::Activity*>& work_left,
                          Moment today, const v1::ImportProblemRequest& request,
                          PlanningProblem& result, Findings& findings);

}  // namespace ballast::planning
