#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/sampling/scenarios.h"
#include "core/risk/simulation/simulator.h"

namespace ballast {

// `Simulator` written plainly: one scenario at a time, in doubles. It is the reference in tests and
// the baseline in benchmarks.
class ScalarSimulator {
 public:
  // A lag counts as missed if it is broken by more than `tolerance`.
  ScalarSimulator(const Problem& problem, std::span<const StartRule> rules, double tolerance = 0);

  // As `Simulator::Run`, on every block.
  MissCount Run(const Scenarios& scenarios, std::span<float> makespans,
                std::span<int> misses_by_lag = {});

 private:
  double Execute();
  int CountMisses(std::span<int> misses_by_lag) const;

  const Problem& problem_;
  std::vector<StartRule> rules_;
  double tolerance_;
  std::vector<int> missable_lags_;
  std::vector<int> unruled_;
  std::vector<double> durations_;
  Execution execution_;
};

}  // namespace ballast
