#pragma once

#include <vector>

#include "ballast/v1/problem.pb.h"
#include "core/formats/planning/forward_pass.h"

namespace ballast::planning {

// Writes into `problem` all but the resources, so that its earliest starts are the placements'.
// Returns each task's activity, which is null unless the task has work left.
std::vector<v1::Activity*> WriteProblem(const Schedule& schedule, const Network& network,
                                        const Timekeeper& keeper, std::vector<Placement> placements,
                                        v1::Problem& problem, Findings& findings);

}  // namespace ballast::planning
