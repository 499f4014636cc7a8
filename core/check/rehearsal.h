#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// The durations that a check allows each activity. A longest one may be infinite.
struct DurationRanges {
  // From none at all to any length, except that what can never take time takes none.
  static DurationRanges Any(const Problem& problem);

  // Those that the distributions and risk events can give.
  static DurationRanges Possible(const Problem& problem);

  std::vector<double> shortest;
  std::vector<double> longest;
};

// Executes `rules`, which are in execution order. Each time rises with `durations`, and falls with
// the `foreseen` ones from which an activity paces itself towards a finish. So the two ends of a
// range, either way round, bound every execution. `in_any_mode` leaves out the calendars of work
// that has a choice of modes, so that no time is later than in any of them.
Execution Rehearse(const Problem& problem, std::span<const StartRule> rules,
                   std::span<const double> durations, std::span<const double> foreseen,
                   bool in_any_mode = false);

// By how much, in the time that `lag` counts, it is missed if its events come at these times.
double MissOf(const Problem& problem, const Lag& lag, double from, double to);

}  // namespace ballast
