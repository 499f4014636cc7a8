#pragma once

#include <optional>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// Executes a plan of any kind, at nominal durations or else at `Option::Padded` ones. The problem
// is in the plan's modes.
Execution Execute(const Problem& problem, const Plan& plan, std::optional<double> padding = {});

// The nominal execution as a result gives it: with every mode, the start of every changeover, and
// the pauses in order, including those in which an activity's units are not there at all.
Execution TimetableOf(const Problem& problem, const Plan& plan);

// The total time by which the nominal execution misses lags and dates. New work that outlasts its
// units counts whole.
double NominalMiss(const Problem& problem, const Plan& plan);

}  // namespace ballast
