#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/replan/history.h"
#include "core/temporal/edge.h"

// The state in which the past has left the resources. `rest` is the residual's data so far, and
// `positions` gives each activity of the whole problem its place there.

namespace ballast {

// The resources at `origin`: what is left of each budget, and how far each changeover has come.
std::vector<Resource> ResourcesLeft(const Problem& whole, const History& history, double origin,
                                    std::span<const int> positions, const ProblemData& rest);

// Takes from started work the demands that overload a resource, and returns the edges by which all
// new work that may need it waits for their release.
std::vector<Edge> ShedOverloads(const History& history, std::span<const int> positions,
                                ProblemData& rest);

}  // namespace ballast
