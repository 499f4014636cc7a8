#pragma once

#include "core/conflict/prover.h"
#include "core/conflict/reduction.h"
#include "core/model/conflict.h"

namespace ballast {

// Adds to `conflict` changes of one number each that are proven to give `reduction.conflict` a
// plan. Given the budget, each is the least such change: to six digits for a lag. Upper limits
// come before lower ones, and there are at most a dozen lags. A change that would let work begin
// before what it must follow is given only if there is no other.
void AddRemedies(const Reduction& reduction, Prover& prover, Conflict& conflict);

}  // namespace ballast
