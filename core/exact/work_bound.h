#pragma once

#include <optional>
#include <vector>

#include "core/base/deadline.h"
#include "core/exact/tick_model.h"

namespace ballast {

// More work for a resource than it can do in the window to which the lags confine that work.
struct Overbooking {
  int resource;
  // The time that the work needs beyond the window, as a share of the window. Unset if it would fit
  // were activities split.
  std::optional<double> excess;
  // In rising order: the activities that do the work, and the nodes whose lags confine them.
  std::vector<int> nodes;
};

// Looks at the windows that are measured from the node `anchor`. The lags have no positive cycle.
// Sums of work take O(n log n) for n confined activities, and fitting those in whole is given a
// fixed number of steps. Nothing if the deadline expires.
std::optional<Overbooking> FindOverbooking(const TickModel& model, int anchor,
                                           const Deadline& deadline);

}  // namespace ballast
