#pragma once

#include <optional>

#include "core/plan/dispatch/dispatcher.h"
#include "core/replan/history.h"
#include "core/solver/solver.h"

namespace ballast {

// What a plan makes of the work that is left, if each activity takes its expected time.
struct Outlook {
  // Why the plan is not safe to follow from here: it could overload a resource, break a link that
  // waiting keeps, or come to a standstill. That it may miss a lag or date is no fault.
  std::optional<Conflict> fault;

  // Without a fault: the actual times so far, and the expected ones from now on.
  Execution expected;

  // An expected time means nothing finer than this.
  double vagueness = 0;

  // Only if the plan chooses or a capacity varies: what its executor does now, with the modes of
  // all the work, and when it next has to look if nothing finishes. That may be never.
  std::optional<Dispatcher::Turn> turn;
};

// `problem` is in the plan's modes. Its rules may be in any order. Nothing if `deadline` cuts the
// plan's check short.
std::optional<Outlook> OutlookOf(const Problem& problem, const History& history, const Plan& plan,
                                 const Deadline& deadline);

// As `SolveRest`, but heedless of every lag and date that can be missed.
Solution SolveRestWithoutLimits(const Problem& problem, const History& history,
                                SolverSettings settings, const Deadline& deadline);

}  // namespace ballast
