#pragma once

#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/search/dispatch/trials.h"

namespace ballast {

// A count of cards passes if at most this share of so many scenarios miss a lag.
struct PacingTest {
  int scenarios;
  double lag_risk;
};

// Keeps a plan within maximum lags, as cards do in a kanban system. A rule alone lets a queue grow,
// and leaves its least urgent work to spoil. Here the waits stand in a line at each group of
// resources, in the order in which `plan` closes them at nominal durations. Each takes cards in
// proportion to the work that closes it, and opens only when those ahead of it have left one free.
//
// Returns the plan with about the most cards that pass `test`. That may have been luck, so plans
// with ever fewer follow. Empty if there is none. `problem` is in its modes.
std::vector<Plan> Paced(const Problem& problem, const Plan& plan, double typical_duration,
                        PacingTest test, Trials& trials, const Deadline& deadline);

// Whether any activity has a maximum lag before it.
bool HasWaits(const Problem& problem);

}  // namespace ballast
