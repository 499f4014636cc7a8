#pragma once

#include <span>
#include <string>

#include "core/model/conflict.h"
#include "core/model/problem.h"

namespace ballast {

// Whether `lags`, which contradict each other, only say "this follows that" all the way round.
bool IsLoop(const Problem& problem, std::span<const int> lags);

// Why `conflict` has no timetable, in any modes. `lags` are those of its lags that matter.
std::string DescribeInfeasibility(const Problem& problem, const Conflict& conflict,
                                  std::span<const int> lags);

}  // namespace ballast
