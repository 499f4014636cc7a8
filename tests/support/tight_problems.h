#pragma once

#include "core/base/random.h"
#include "core/model/problem.h"

// Small random problems, of which many only just have a timetable or only just lack one.

namespace ballast {

// A problem of a few activities with links of every type, maximum lags, dates and milestones. Its
// times are multiples of a unit that is often not exact in binary, so that ties are common.
ProblemData RandomTightProblem(Random& random);

// Jobs of two or three steps on a few resources, where most steps keep theirs until the next one
// starts or finishes. Some jobs are due, and some may not wait between steps. Times are whole.
ProblemData RandomBlockingShop(Random& random);

// Adds a calendar that works from `start` to `end` of each `day`, and returns its position.
int AddShift(ProblemData& data, double start, double end, double day);

// A few activities on one machine, with links of every type and dates, in days of 6 hours. They
// share one calendar, or mix two with elapsed time and meet breaks in every way. Times are whole.
ProblemData RandomShiftWork(Random& random);

}  // namespace ballast
