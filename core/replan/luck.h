#pragma once

#include <span>

#include "core/replan/situation.h"

namespace ballast {

// Whether any work that is left can take other than its nominal time, in any mode.
bool LeavesRoomForLuck(const Problem& problem, const History& history);

// The same situation, planned as if durations turned out well: each nominal duration has gone
// `share` of the way to the shortest. Running work whose finish one of `lags` asks to come late
// goes towards its longest instead. The arguments are a `Situation`'s.
Situation WithLuck(const Problem& problem, const History& history, double share,
                   std::span<const int> lags = {});

}  // namespace ballast
