#pragma once

#include "core/model/problem.h"
#include "core/replan/history.h"

namespace ballast {

// The time from which the work that is left is planned. Nothing can happen between now and then.
//
// It is now, with three exceptions. If no work is left, it is the last finish. If running work is
// paused and nothing else can work either, it is the end of that break. And if all work waits for
// dates so far off that their rounding would blur its durations, it is the first of those dates.
//
// Each running activity has `remaining`.
double OriginOf(const Problem& problem, const History& history);

}  // namespace ballast
