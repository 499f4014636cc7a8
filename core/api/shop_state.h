// How the shop stands now: what the problem says of that, and what the plan in force remembers.

#pragma once

#include "ballast/v1/options.pb.h"
#include "ballast/v1/problem.pb.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// The problem with any families that only the plan still knows a machine to be set up for.
Problem WithFamiliesOf(const v1::Plan& in_force, Problem problem);

// `ToHistory`, with what the machines are set up for and the pauses so far. `problem` is of
// `stated`, and `plan` is what `ToPlan` made of `in_force`, which is `OnClockOf` it.
History HistoryUnder(const v1::Plan& in_force, const Plan& plan, const v1::Problem& stated,
                     const Problem& problem);

// The parts that every plan made now has: its goal, its clock, and the state of the shop. `options`
// have their defaults.
v1::Plan CommonPartsOf(const v1::SolveOptions& options, const v1::Problem& stated,
                       const Problem& problem, const History& history);

}  // namespace ballast
