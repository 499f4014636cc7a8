#pragma once

#include <functional>
#include <optional>

#include "ballast/v1/result.pb.h"
#include "core/base/deadline.h"

namespace ballast {

// The most of a job's time that the study takes.
inline constexpr double kLevellingShare = 0.35;

// Solves a problem afresh, with the job's options, within so many seconds. It may give no plan.
using BriefSolver = std::function<v1::Result(const v1::Problem&, double seconds)>;

// What the limits of `problem` cost the plan of `result`, whose search took `seconds_so_far`. It
// solves a few variants, for as long as `deadline` allows.
v1::LevellingStudy StudyLevelling(const v1::Problem& problem, const v1::Result& result,
                                  const BriefSolver& solve, double seconds_so_far,
                                  const Deadline& deadline);

}  // namespace ballast
