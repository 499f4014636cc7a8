#pragma once

#include <cstdint>
#include <span>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/scenarios.h"

namespace ballast {

// How often lags were missed in some scenarios.
struct MissCount {
  int64_t scenarios = 0;  // Scenarios that missed any lag.
  int64_t lags = 0;       // Lags missed, summed over scenarios.
};

// Executes start rules on many scenarios at once, one in each vector lane.
//
// Holds scratch memory, so keep one for each thread and reuse it. It allocates nothing once warm.
class Simulator {
 public:
  explicit Simulator(const Problem& problem);

  // Chooses the rules that `Run` executes. They are in execution order.
  void Load(std::span<const StartRule> rules);

  // Simulates blocks [first_block, last_block) and writes each scenario's makespan to `makespans`,
  // from its start. If `misses_by_lag` is given, one for each of `Problem::lags()`, adds to it.
  MissCount Run(const Scenarios& scenarios, int first_block, int last_block,
                std::span<float> makespans, std::span<int> misses_by_lag = {});
};

// An estimate of the time that a share `risk` of `makespans` passes. It averages over the values
// near that quantile, so it moves smoothly as a plan changes. The size is a multiple of a block.
double SmoothQuantile(std::span<const float> makespans, double risk);

}  // namespace ballast
