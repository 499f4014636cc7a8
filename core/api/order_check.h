#pragma once

#include "core/findings/findings.h"
#include "core/model/problem.h"

namespace ballast {

// Checks what can be told only by following the links: that each hold ends after its activity, that
// no foreseen link is on a cycle, and that activities which must start together can.
void CheckOrderOfLinks(const Problem& problem, Findings& findings);

}  // namespace ballast
