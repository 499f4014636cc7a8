#pragma once

#include "ballast/v1/problem.pb.h"
#include "core/findings/findings.h"

namespace ballast {

// Warns of finish-to-start links that form a loop, or that the work so far has skipped. `problem`
// has no errors.
void WarnOfLinks(const v1::Problem& problem, Findings& findings);

}  // namespace ballast
