#pragma once

#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// `edges`, sorted, without those that the others and the forward links imply for any durations.
// The edges and lags must be consistent at planning durations.
std::vector<Edge> WithoutRedundantEdges(const Problem& problem, std::vector<Edge> edges);

}  // namespace ballast
