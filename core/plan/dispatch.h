#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// For each resource, whether it keeps a fixed order even in a plan that dispatches. Those with
// holds or changeovers do, so that a dispatcher cannot deadlock.
std::vector<bool> OrderedResources(const Problem& problem);

// Events that are no further apart than this are simultaneous to a dispatcher.
inline double Simultaneity(const Problem& problem) { return 16 * problem.instant(); }

// About how often a dispatcher looks at an activity in one execution of `plan`, which is what its
// time goes on: at each event it looks at all that are running or waiting.
double LooksToDispatch(const Plan& plan);

// Executes a plan that dispatches. No activity needs more than there is.
Execution Dispatch(const Problem& problem, const Plan& plan, std::span<const double> durations);

}  // namespace ballast
