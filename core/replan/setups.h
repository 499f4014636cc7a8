// What machines are set up for, in work under way.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// A machine between two of its users. `last` may be kOrigin.
struct Handoff {
  int resource;
  int last;
  int next;
  double released = 0;  // Only from `NextUsers`: when it came free.
};

// The changeover between them if it begins at `time`, or nothing if they need none.
std::optional<Changeover> ChangeoverAt(const Problem& problem, Handoff handoff, double time);

// The same for the machine's first user from now. It is the one in the history, if that is for the
// right family, and otherwise follows on from it.
std::optional<Changeover> NextChangeover(const Problem& problem, const History& history,
                                         Handoff handoff, double time);

// For each idle machine that has changeovers: its last user, and the first of `queue` that claims
// it.
std::vector<Handoff> NextUsers(const Problem& problem, const History& history,
                               std::span<const int> queue);

// Adds the changeovers that a plan with fixed sequences has called for since `since`: each machine
// is set up for its next user as soon as it is free. `problem` is in the plan's modes, and the plan
// has no place for work that `is_placed` denies.
void AddPlannedChangeovers(const Problem& problem, const Plan& plan,
                           const std::vector<bool>& is_placed, double since, History& history);

}  // namespace ballast
