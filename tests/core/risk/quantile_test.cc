#include "core/risk/statistics/quantile.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/base/random.h"
#include "core/risk/simulation/simulator.h"
#include "tests/core/risk/instruction_sets.h"
#include "tests/support/random_plans.h"

namespace ballast {
namespace {

// Times of which many are equal, as fixed and discrete durations give.
std::vector<float> FewDistinctTimes(float unit, Random& random) {
  const int distinct = random.Between(2, 6);
  const int commonest = random.Chance(0.5) ? 0 : distinct;
  const double share = random.Unit();
  std::vector<float> times(4096);
  for (float& time : times) {
    time = unit * (random.Chance(share) ? commonest : random.Below(distinct));
  }
  return times;
}

TEST(SortAscendingTest, AgreesWithTheStandardSortInAnyUnitOfTime) {
  Random random(1);
  for (const float unit : {1e-9F, 1.F, 1e9F}) {
    for (int trial = 0; trial < 30; ++trial) {
      std::vector<float> times = FewDistinctTimes(unit, random);
      std::vector<float> expected = times;
      std::ranges::sort(expected);
      SortAscending(times);
      ASSERT_EQ(times, expected) << unit;
    }
  }
}

TEST(SmoothQuantileTest, IsTheMeanOfTheValuesAroundTheQuantileForAnyShape) {
  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    const Problem problem(Series({RandomShape(random, trial % 2 == 0 ? 1e-6 : 1e9)}).data);
    const Scenarios scenarios(problem, 10, Scenarios::Sampling::kIndependent, trial);
    std::vector<float> values(scenarios.size());
    Simulator simulator(problem);
    simulator.Load(Plan());
    simulator.Run(scenarios, 0, scenarios.block_count(), {values});
    std::vector<float> sorted = values;
    std::ranges::sort(sorted, std::greater());
    // 1,280 values: 320 pass the quantile at risk 0.25, and the window reaches 96 to each side.
    const double expected = std::accumulate(&sorted[224], &sorted[416], 0.0) / 192;
    OnEveryInstructionSet(
        [&] { EXPECT_NEAR(SmoothQuantile(values, 0.25), expected, 1e-9 * expected); });
  }
}

TEST(SmoothQuantileTest, IsCloseToTheTrueQuantileFromTinyToHugeRisks) {
  const Distribution normal(Normal{100, 10});
  std::vector<float> values(1024);
  for (int i = 0; i < 1024; ++i) values[i] = static_cast<float>(normal.Quantile((i + 0.5) / 1024));
  Random(4).Shuffle(values);
  for (const double risk : {0.001, 0.01, 0.1, 0.5, 0.9, 0.999}) {
    EXPECT_NEAR(SmoothQuantile(values, risk), normal.PassedWith(risk), 1.5) << risk;
  }
  EXPECT_GT(SmoothQuantile(values, 1e-6), std::ranges::max(values));
}

TEST(SmoothQuantileTest, GivesATiedValueExactly) {
  std::vector<float> values(256, 10);
  EXPECT_EQ(SmoothQuantile(values, 1e-9), 10);
  std::fill_n(values.begin(), 51, 15);
  EXPECT_EQ(SmoothQuantile(values, 0.1), 15);
  EXPECT_EQ(SmoothQuantile(values, 0.3), 10);
}

TEST(SmoothQuantileTest, ScalesWithTheUnitOfTime) {
  constexpr float kUnit = 0x1p-30F;
  for (int trial = 0; trial < 300; ++trial) {
    Random random(trial);
    Random same(trial);
    EXPECT_DOUBLE_EQ(SmoothQuantile(FewDistinctTimes(kUnit, random), 0.1) / kUnit,
                     SmoothQuantile(FewDistinctTimes(1, same), 0.1));
  }
}

}  // namespace
}  // namespace ballast
