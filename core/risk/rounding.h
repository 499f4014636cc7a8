#pragma once

#include <span>

#include "core/model/problem.h"
#include "core/plan/dispatch/floor.h"
#include "core/plan/plan.h"

namespace ballast {

// The most that rounding to a float changes a number, as a share of it.
inline constexpr double kFloatRounding = 0x1p-24;

// How far a time can be from the truth, as a share of its distance from its floor, if it is summed
// in doubles from durations that were drawn in floats, and that distance is then kept in a float.
// It does not grow along a path.
inline constexpr double kSampledTimeError = 8 * kFloatRounding;

// How far a time that is computed wholly in doubles can be from the truth, as a share of the
// lengths that were summed.
inline constexpr double kComputedTimeError = 1e-11;

// The same as a time, for any nominal time of the problem.
double ComputedTimeError(const Problem& problem);

// The latest of the earliest starts, if it lies so far out that floats could not tell durations
// apart there, and otherwise 0. No makespan is below it.
double EpochOf(const Problem& problem);

// For each event, a time that it never comes before under `plan`. Sampled times are kept as their
// distances from these, so that they are as precise at a late clock as at an early one.
Execution FloorsOf(const Problem& problem, const Plan& plan);

// The latest sampled time that could really be `time`, for an event with this floor.
double WithRounding(const Problem& problem, double time, double floor);

// The work whose durations are rounded to floats: each uncertain one, and a spread more.
double UncertainWork(const Problem& problem);

// Those of a dispatcher that runs on scenarios in floats.
DurationSource SampledDurations(const Problem& problem, DurationRows rows);

// Whether every time in any earliest timetable can only be a whole number.
bool HasWholeTimes(const Problem& problem);

// The error of a sampled time that lies `distance` above its floor. Small whole numbers have none.
double SampledTimeError(const Problem& problem, const Plan& plan, double distance);

}  // namespace ballast
