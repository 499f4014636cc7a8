#pragma once

#include <cstdint>

#include "core/base/deadline.h"
#include "core/search/team/worker.h"

namespace ballast {

// A timetable for one choice of modes, or by plain sums, proves nothing with these.
inline constexpr Features kBeyondExactDescent = kChoices | kCalendars;

// Asks the complete search, again and again, for a timetable shorter than the worker's best plan,
// until it has made so many decisions. Returns whether it proved that there is none. The problem
// has no uncertainty, and none of the features above.
bool DescendExactly(Worker& worker, int64_t decisions, const Deadline& deadline);

}  // namespace ballast
