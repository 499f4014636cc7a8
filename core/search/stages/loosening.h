#pragma once

#include "core/base/deadline.h"
#include "core/search/team/worker.h"

namespace ballast {

// Brings the worker's draft under the lag-risk target, if it can. A timetable with even padding
// leaves some cycles of lags barely enough room, and in a large problem their risks add up.
// Narrowed covers show the activities on those cycles, so each gets more padding and is fitted in
// again. Rules are derived once for many such changes.
void Loosen(Worker& worker, const Deadline& deadline);

}  // namespace ballast
