#pragma once

#include "ballast/v1/problem.pb.h"
#include "core/base/random.h"

namespace ballast {

// A few jobs on machines and pools, with any of: availability, calendars, modes, changeovers,
// holds, work that cannot pause, lags, foreseen links and dates. All its times and means are whole
// numbers. A few are invalid.
v1::Problem RandomPlant(Random& random);

}  // namespace ballast
