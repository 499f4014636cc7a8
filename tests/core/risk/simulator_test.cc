#include "core/risk/simulation/simulator.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "tests/core/risk/instruction_sets.h"
#include "tests/support/random_plans.h"
#include "tests/support/scalar_simulator.h"

namespace ballast {
namespace {

constexpr auto kIndependent = Scenarios::Sampling::kIndependent;

struct Outcome {
  std::vector<float> makespans;
  std::vector<int> misses_by_lag;
  MissCount misses;
};

Outcome Simulate(const Problem& problem, const Plan& plan, const Scenarios& scenarios) {
  Outcome outcome{std::vector<float>(scenarios.size()), std::vector<int>(problem.lags().size())};
  Simulator simulator(problem);
  simulator.Load(plan.rules);
  outcome.misses =
      simulator.Run(scenarios, 0, scenarios.block_count(),
                    {.makespans = outcome.makespans, .misses_by_lag = outcome.misses_by_lag});
  return outcome;
}

Outcome SimulatePlainly(const Problem& problem, const Plan& plan, const Scenarios& scenarios,
                        double tolerance) {
  Outcome outcome{std::vector<float>(scenarios.size()), std::vector<int>(problem.lags().size())};
  outcome.misses = ScalarSimulator(problem, plan.rules, tolerance)
                       .Run(scenarios, outcome.makespans, outcome.misses_by_lag);
  return outcome;
}

// Applies the rules backwards, again and again, until no start moves.
double MakespanByRelaxation(const Plan& plan, const std::vector<double>& durations) {
  std::vector<double> starts(durations.size());
  for (bool moved = true; moved;) {
    moved = false;
    for (auto rule = plan.rules.rbegin(); rule != plan.rules.rend(); ++rule) {
      double allowed = rule->delay;
      if (const int k = rule->reference; k != kOrigin) {
        if (rule->kind == StartRule::Kind::kAfterFinish) allowed += durations[k];
        if (rule->kind == StartRule::Kind::kWaitForFinish) {
          allowed = std::min(allowed, durations[k]);
        }
        allowed += starts[k];
      }
      moved |= allowed > starts[rule->activity];
      starts[rule->activity] = std::max(starts[rule->activity], allowed);
    }
  }
  double makespan = 0;
  for (size_t i = 0; i < starts.size(); ++i)
    makespan = std::max(makespan, starts[i] + durations[i]);
  return makespan;
}

TEST(SimulatorTest, EveryInstructionSetAgreesWithTheScalarSimulator) {
  Random random(1);
  int64_t misses_seen = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const PlannedProblem network = RandomNetwork(random.Between(1, 40), random);
    const Problem problem(network.data);
    const Scenarios scenarios(problem, 3, kIndependent, trial);
    // A lag broken by a hair may count either way.
    const Outcome strict = SimulatePlainly(problem, network.plan, scenarios, 0);
    const Outcome lenient = SimulatePlainly(problem, network.plan, scenarios, 1e-3);
    misses_seen += lenient.misses.lags;
    OnEveryInstructionSet([&] {
      const Outcome outcome = Simulate(problem, network.plan, scenarios);
      EXPECT_THAT(outcome.makespans,
                  testing::Pointwise(testing::FloatNear(1e-4F), strict.makespans));
      EXPECT_THAT(outcome.misses_by_lag, testing::Pointwise(testing::Le(), strict.misses_by_lag));
      EXPECT_THAT(outcome.misses_by_lag, testing::Pointwise(testing::Ge(), lenient.misses_by_lag));
      EXPECT_LE(outcome.misses.scenarios, strict.misses.scenarios);
      EXPECT_GE(outcome.misses.scenarios, lenient.misses.scenarios);
      EXPECT_EQ(outcome.misses.lags,
                std::reduce(outcome.misses_by_lag.begin(), outcome.misses_by_lag.end()));
    });
  }
  EXPECT_GT(misses_seen, 1000);
}

TEST(SimulatorTest, AgreesWithBruteForce) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const PlannedProblem network = RandomNetwork(random.Between(1, 15), random);
    const Problem problem(network.data);
    const Scenarios scenarios(problem, 1, kIndependent, trial);
    const Outcome outcome = Simulate(problem, network.plan, scenarios);
    for (int s = 0; s < scenarios.size(); ++s) {
      std::vector<double> durations(problem.activity_count());
      for (int i = 0; i < problem.activity_count(); ++i) {
        durations[i] = scenarios.durations(0, i)[s];
      }
      ASSERT_NEAR(outcome.makespans[s], MakespanByRelaxation(network.plan, durations), 1e-4);
    }
  }
}

TEST(SimulatorTest, ForgetsTheRulesLoadedBefore) {
  const PlannedProblem series = Series({Fixed{1}, Fixed{2}, Fixed{4}});
  const Problem problem(series.data);
  const Scenarios scenarios(problem, 2, kIndependent, 0);
  std::vector<float> makespans(kScenariosInBlock);
  Simulator simulator(problem);

  simulator.Load(series.plan.rules);
  simulator.Run(scenarios.rows(1), {makespans});
  EXPECT_THAT(makespans, testing::Each(7));

  simulator.Load(std::vector<StartRule>{{0, 2, StartRule::Kind::kWaitForFinish, 3.5}});
  simulator.Run(scenarios.rows(1), {makespans});
  EXPECT_THAT(makespans, testing::Each(4.5));
}

TEST(SimulatorTest, RoundingDoesNotMissATightLagAtAnyScale) {
  constexpr int kChain = 300;
  for (const double unit : {1e-6, 0.1, 1e9 / 7}) {
    // A long run of fixed durations must end at an exact time after an uncertain finish.
    std::vector<Shape> durations(kChain + 1, Fixed{unit});
    durations[0] = Lognormal{100 * unit, 80 * unit};
    PlannedProblem series = Series(durations);
    series.data.links.push_back({FinishOf(0), FinishOf(kChain), kChain * unit, kChain * unit});
    series.data.links[kChain / 2].max_lag = 0;
    const Problem problem(series.data);
    EXPECT_EQ(Simulate(problem, series.plan, Scenarios(problem, 8, kIndependent, 0)).misses.lags, 0)
        << unit;
  }
}

TEST(SimulatorTest, SeesASmallMissAtAnyScale) {
  for (const double unit : {1e-6, 0.1, 1e9 / 7}) {
    PlannedProblem series = Series({Fixed{unit}, Fixed{unit}});
    series.data.activities[1].latest_finish = 2 * unit * (1 - 1e-5);
    const Problem problem(series.data);
    EXPECT_EQ(
        Simulate(problem, series.plan, Scenarios(problem, 1, kIndependent, 0)).misses.scenarios,
        kScenariosInBlock);
  }
}

}  // namespace
}  // namespace ballast
