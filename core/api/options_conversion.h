#pragma once

#include <optional>

#include "ballast/v1/options.pb.h"
#include "core/findings/findings.h"
#include "core/solver/solver.h"

namespace ballast {

// Reports what is wrong with `options`. The ids and rules of `start_from` are left to `ToPlan`.
void CheckOptions(const v1::SolveOptions& options, Findings& findings);

// `options` as a result returns them: with the defaults and a seed, and without `start_from`.
v1::SolveOptions WithDefaults(v1::SolveOptions options);

// Only those of `options` that apply to an evaluation.
v1::SolveOptions WithoutSearchOptions(v1::SolveOptions options);

// `options` are valid and have their defaults.
SolverSettings ToSettings(const v1::SolveOptions& options);
std::optional<double> TimeLimitOf(const v1::SolveOptions& options);

v1::Bound ToMessage(Assessment::Bound bound);

}  // namespace ballast
