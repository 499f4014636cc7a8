#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// What came of following a plan.
struct SlowRun {
  Execution times;
  bool is_deadlocked = false;

  // Each activity that went on while a resource of its had too few units, perhaps more than once.
  std::vector<int> overloading;
};

// Carries out the words of plan.proto and `Resource.availability`, one unit of time after another,
// for problems in which everything happens at whole times. `durations` are by option.
//
// It learns a duration only by working until it is over, so an executor that agrees with it takes
// no decision from the future. The exception is a foreseen link, which is the user's word that it
// can.
SlowRun ExecuteSlowly(const Problem& problem, const Plan& plan, std::span<const float> durations);

}  // namespace ballast
