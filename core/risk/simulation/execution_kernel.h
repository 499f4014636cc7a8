#pragma once

#include <cstdint>
#include <span>

#include "core/risk/sampling/block.h"
#include "core/risk/simulation/rule_program.h"

namespace ballast {

// How often lags were missed in some scenarios.
struct MissCount {
  int64_t scenarios = 0;  // Scenarios that missed any lag.
  int64_t lags = 0;       // Lags missed, summed over scenarios.

  MissCount& operator+=(const MissCount& other) {
    scenarios += other.scenarios;
    lags += other.lags;
    return *this;
  }
};

// Where `ExecuteBlock` writes. Only the first two are required.
template <typename Real>
struct BlockOutput {
  // Aligned room for the program's rows. It starts as zeros. Unless `keep_times` it is scratch, and
  // a column for each scenario of its widest strip is enough.
  std::span<Real> times;
  std::span<Real> makespans;

  // Whether `times` must end up with a full row for every event. This is slower.
  bool keep_times = false;

  std::span<Real> tardiness;  // The weighted sum, in each scenario.
  std::span<Real> misses_by_scenario;
  std::span<int> misses_by_lag;         // Added to; one for each of `Problem::lags()`.
  std::span<int> misses_by_activity;    // Added to: scenarios in which it came too late for a lag.
  std::span<int> overruns_by_activity;  // Added to: those in which it went on without its units.
};

// Executes `program` on one block of durations as `Sampler` draws them, a scenario in each lane of
// the widest vectors that the processor has. A program that dispatches runs only as many scenarios
// as there are `makespans`: in lanes a multiple of `kScenariosDispatchedTogether`.
MissCount ExecuteBlock(const RuleProgram<float>& program, std::span<const float> durations,
                       const BlockOutput<float>& output);
MissCount ExecuteBlock(const RuleProgram<double>& program, std::span<const float> durations,
                       const BlockOutput<double>& output);

}  // namespace ballast
