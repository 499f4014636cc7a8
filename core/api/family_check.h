#pragma once

#include "core/findings/findings.h"
#include "core/model/problem.h"
#include "core/replan/history.h"

namespace ballast {

// A changeover depends only on two neighbours, so work with no family would cancel the one between
// those on either side of it. Checks that no plan can put it in such a place.
void CheckFamilies(const Problem& problem, const History& history, Findings& findings);

}  // namespace ballast
