#pragma once

#include "ballast/v1/plan.pb.h"
#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"
#include "core/base/random.h"

namespace ballast {

// A plan such as a caller might write and no search would: any modes, any order or priorities,
// and starts held back for no reason, often to just before where `solved` has them. It is written
// from the protos alone, and is often invalid.
v1::Plan RandomCallerPlan(const v1::Problem& problem, const v1::Result& solved, Random& random);

}  // namespace ballast
