#pragma once

#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// `edges`, sorted, without those that the others and the forward links imply for any durations,
// and without delays, which are the rules' business. The edges and lags must be consistent at
// planning durations.
std::vector<Edge> WithoutRedundantEdges(const Problem& problem, std::vector<Edge> edges);

// `edges`, which keep every capacity, and one more with a delay for each changeover in their order.
std::vector<Edge> WithChangeovers(const Problem& problem, std::vector<Edge> edges);

}  // namespace ballast
