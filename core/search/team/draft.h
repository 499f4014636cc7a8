#pragma once

#include <vector>

#include "core/plan/cover.h"
#include "core/plan/timetable.h"
#include "core/search/flow/flow.h"

namespace ballast {

// A plan in the making: what one stage hands to the next, and one thread to another. It has a flow
// or a timetable, which holds with the lags under its durations as far as its maker could see.
struct Draft {
  std::vector<int> modes;
  std::vector<double> durations;
  Flow flow;
  std::vector<double> starts;  // In place of a flow.
  std::vector<Cover> covers;   // The ones wanted, once it has been scored as a plan.
};

// The timetable of a plan, at durations padded by so many spreads. `problem` is in the plan's
// modes.
inline Draft DraftOf(const Problem& problem, const Plan& plan, double padding = 0) {
  Execution times = Execute(problem, plan, padding);
  Draft draft{.modes = plan.chooses() ? times.modes : plan.modes, .durations = times.finishes};
  for (size_t i = 0; i < times.starts.size(); ++i) draft.durations[i] -= times.starts[i];
  draft.starts = std::move(times.starts);
  return draft;
}

}  // namespace ballast
