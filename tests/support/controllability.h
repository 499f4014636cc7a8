#pragma once

#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

// An independent view of what start rules can and do achieve, for problems with bounded durations.

namespace ballast {

// A few activities with bounded durations, one resource, links of every type and some dates.
ProblemData RandomBoundedProblem(int activities, Random& random);

// Whether some executor that knows only the past keeps `edges` and every lag for all durations. It
// applies the reductions of Morris and Muscettola (AAAI 2005) until nothing changes.
bool IsControllable(const Problem& problem, std::span<const Edge> edges);

// Every corner of the durations' ranges, and as many points inside them.
std::vector<std::vector<double>> CornersAndInside(const Problem& problem, Random& random);

// The lags that `rules` miss under `durations`.
std::vector<Lag> MissedLags(const Problem& problem, std::span<const StartRule> rules,
                            std::span<const double> durations);

}  // namespace ballast
