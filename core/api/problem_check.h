#pragma once

#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"

namespace ballast {

// Reports where `problem` breaks the rules of problem.proto, and warns of what is probably a slip.
// A problem that merely has no schedule is valid.
void CheckProblem(const v1::Problem& problem, const Limits& limits, Findings& findings);

}  // namespace ballast
