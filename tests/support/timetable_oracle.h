#pragma once

#include <span>

#include "core/model/conflict.h"
#include "core/model/problem.h"

// Slow and plain counterparts of the proofs, sharing no code with them.

namespace ballast {

// Whether there is a timetable at nominal durations, in the modes that `data` is in, by trying
// every order that matters. It knows holds, but no calendars or changeovers.
bool HasTimetable(const ProblemData& data);

// The same in any modes that keep the budgets.
bool HasTimetableInSomeModes(ProblemData data);

// The same for a `RandomShiftWork`, by trying every start in whole hours of the first 24.
bool HasTimetableInWholeHours(ProblemData data);

// Whether `starts` keep every lag, date and capacity at nominal durations.
bool IsTimetable(const Problem& problem, std::span<const double> starts);

// The problem with all that is not in `conflict` made harmless.
ProblemData Isolate(ProblemData data, const Conflict& conflict);

// The problem with one of its lags or dates changed.
ProblemData WithLag(const Problem& problem, int index, double value);

}  // namespace ballast
