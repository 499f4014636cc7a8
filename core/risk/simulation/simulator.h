#pragma once

#include <span>
#include <variant>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/sampling/scenarios.h"
#include "core/risk/simulation/execution_kernel.h"
#include "core/risk/simulation/rule_program.h"

namespace ballast {

// Executes start rules on many scenarios at once, one in each vector lane. It sums times in floats,
// unless the problem has an epoch (see `EpochOf`).
//
// Holds scratch memory, so keep one for each thread and reuse it. It allocates nothing once warm.
class Simulator {
 public:
  // Where `Run` writes. Only the makespans are required.
  struct Output {
    std::span<float> makespans;    // One for each scenario, counted from the problem's epoch.
    std::span<float> tardiness;    // Likewise: the weighted sum.
    std::span<int> misses_by_lag;  // Added to; one for each of `Problem::lags()`.
  };

  // As `RuleProgram`'s.
  explicit Simulator(const Problem& problem, DurationRows layout = DurationRows::kByActivity);
  void FollowMode(int activity);

  // Chooses the rules that `Run` executes. They are in execution order.
  void Load(std::span<const StartRule> rules);

  // As `RuleProgram`'s.
  void Load(const Plan& plan, int scenarios_at_once = kScenariosInBlock);

  // Simulates one block of durations, as `Sampler` draws it. A plan that dispatches may be given
  // a part of one instead, as in `ExecuteBlock`, by passing over the first few `durations`.
  MissCount Run(std::span<const float> durations, const Output& output);

  // Simulates blocks [first_block, last_block), and writes each at its own place in the output.
  MissCount Run(const Scenarios& scenarios, int first_block, int last_block, const Output& output);

 private:
  template <typename Real>
  struct Machine {
    Machine(const Problem& problem, DurationRows layout)
        : program(problem, layout), times(program.row_count() * program.widest_strip()) {}

    RuleProgram<Real> program;
    Rows<Real> times;
  };
  using AnyMachine = std::variant<Machine<float>, Machine<double>>;

  double epoch_;
  AnyMachine machine_;
};

}  // namespace ballast
