#pragma once

#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/search/dispatch/trials.h"

namespace ballast {

// Keeps a plan within maximum lags, as cards do in a kanban system. A rule alone lets a queue grow,
// and leaves its least urgent work to spoil. Here the waits stand in a line at each group of
// resources, in the order in which `plan` closes them at nominal durations, and each opens only
// when the one so many places ahead has closed.
//
// Returns the plan with about the most cards that miss no lag in so many `scenarios`. Those may
// have been lucky, so the plan with one fewer follows. Empty if there is none. `problem` is in its
// modes.
std::vector<Plan> Paced(const Problem& problem, const Plan& plan, double typical_duration,
                        int scenarios, Trials& trials, const Deadline& deadline);

// Whether any activity has a maximum lag before it.
bool HasWaits(const Problem& problem);

}  // namespace ballast
