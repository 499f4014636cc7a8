#pragma once

#include "ballast/v1/result.pb.h"
#include "core/solver/solver.h"

namespace ballast {

// The whole result but for the activities' labels and the timings in `search`. `options` have their
// defaults.
v1::Result ToResult(const Solution& solution, const Problem& problem,
                    const v1::SolveOptions& options);

}  // namespace ballast
