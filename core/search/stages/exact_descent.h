#pragma once

#include <cstdint>

#include "core/base/deadline.h"
#include "core/search/team/worker.h"

namespace ballast {

// A timetable for one choice of modes, or by plain sums, proves nothing with these.
inline constexpr Features kBeyondExactDescent = kChoices | kCalendars | kAvailability;

// Asks the complete search, again and again, for a timetable shorter than the worker's best plan,
// until it has made so many decisions. If it proves that there is none, it returns the makespan
// that it has ruled out, and otherwise 0. The problem has no uncertainty, and none of the features
// above.
double DescendExactly(Worker& worker, int64_t decisions, const Deadline& deadline);

}  // namespace ballast
