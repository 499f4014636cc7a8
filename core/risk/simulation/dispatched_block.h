#pragma once

#include <span>

#include "core/risk/simulation/execution_kernel.h"

namespace ballast {

// `ExecuteBlock` for a program that has a `dispatcher()`: one scenario after another, and as many
// as there are `makespans`.
template <typename Real>
MissCount DispatchBlock(const RuleProgram<Real>& program, std::span<const float> durations,
                        const BlockOutput<Real>& output);

}  // namespace ballast
