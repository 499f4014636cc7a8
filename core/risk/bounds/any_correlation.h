#pragma once

#include <optional>
#include <span>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/bounds/sum_max_network.h"

namespace ballast {

// A time that the makespan passes with a probability of at most `risk`, however the durations and
// risk events depend on one another (after Meilijson and Nadas, 1979). `network` is that of
// `rules`. Short of time it is looser, or missing for a large problem.
std::optional<double> AnyCorrelationBound(const Problem& problem, std::span<const StartRule> rules,
                                          const SumMaxNetwork& network, double risk,
                                          const Deadline& deadline);

}  // namespace ballast
