#pragma once

#include <span>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// The most that rounding to a float changes a number, as a share of it.
inline constexpr double kFloatRounding = 0x1p-24;

// How far a time can be from the truth, as a share of it, if it is summed in doubles from durations
// that were drawn in floats, and is then kept in a float. It does not grow along a path.
inline constexpr double kSampledTimeError = 8 * kFloatRounding;

// The same for a time that is computed wholly in doubles.
inline constexpr double kComputedTimeError = 1e-11;

// Whether every duration, lag and date can only be a whole number.
bool HasWholeTimes(const Problem& problem);

// The error of `time`, a sampled time under `rules`. Small whole numbers have none.
double SampledTimeError(const Problem& problem, std::span<const StartRule> rules, double time);

}  // namespace ballast
