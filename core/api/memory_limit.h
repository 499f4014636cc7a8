#pragma once

#include "absl/status/status.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/model/problem.h"
#include "core/solver/solver.h"

namespace ballast {

// Lowers the scenarios and threads of `settings` to fit `limits.max_job_bytes`, with a warning if
// it does. Fails with INVALID_ARGUMENT if that is not enough.
absl::Status FitToMemoryLimit(const Problem& problem, const Limits& limits,
                              SolverSettings& settings, Findings& findings);

}  // namespace ballast
