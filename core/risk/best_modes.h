#pragma once

#include "core/model/problem.h"

namespace ballast {

// A problem without modes whose best plan is no longer than the best plan of `problem` in any of
// its modes. Each activity is as short as its shortest mode at every probability, and needs only
// what all its modes need. Only forward lags are left, since a shorter duration can tighten others.
Problem WithBestOfAllModes(const Problem& problem);

}  // namespace ballast
