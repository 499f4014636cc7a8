#pragma once

#include <vector>

#include "core/plan/cover.h"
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

}  // namespace ballast
