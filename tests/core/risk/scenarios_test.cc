#include "core/risk/sampling/scenarios.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/risk/sampling/sampling_kernels.h"
#include "core/risk/sampling/score_mixes.h"
#include "tests/core/risk/instruction_sets.h"
#include "tests/support/random_plans.h"

namespace ballast {
namespace {

using Sampling = Scenarios::Sampling;

std::vector<double> DurationsOf(const Scenarios& scenarios, int activity) {
  std::vector<double> all;
  for (int block = 0; block < scenarios.block_count(); ++block) {
    const std::span<const float> row = scenarios.durations(block, activity);
    all.insert(all.end(), row.begin(), row.end());
  }
  return all;
}

double Mean(const std::vector<double>& x) {
  return std::reduce(x.begin(), x.end()) / std::ssize(x);
}

double Covariance(const std::vector<double>& x, const std::vector<double>& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0) / std::ssize(x) - Mean(x) * Mean(y);
}

std::vector<Distribution> EveryKindOfDuration() {
  Discrete many;
  for (int i = 0; i < 300; ++i) many.values.push_back(std::sqrt(i));
  return {Distribution(Normal{2, 2}),
          Distribution(Lognormal{5, 2}),
          Distribution(Uniform{1, 4}),
          Distribution(Triangular{1, 2, 9}),
          Distribution(Pert{1, 2.3, 9}),
          Distribution(Pert{0, 0, 1}),
          Distribution(Pert{3, 6.9, 7}),
          Distribution(Discrete{{7, 1, 3}, {1, 2, 5}}),
          Distribution(many),
          Distribution(Normal{5, 1}).RemainingAfter(6).value(),
          Distribution(Pert{1, 2, 9}).RemainingAfter(4).value()};
}

ProblemData Unlinked(const std::vector<Distribution>& durations) {
  ProblemData data;
  for (const Distribution& duration : durations) data.activities.push_back({.duration = duration});
  return data;
}

TEST(ScenariosTest, IndependentDrawsHaveTheMomentsOfTheirDistributions) {
  const std::vector<Distribution> durations = EveryKindOfDuration();
  const Scenarios scenarios(Problem(Unlinked(durations)), 400, Sampling::kIndependent, 1);
  const double error = 4.5 / std::sqrt(scenarios.size());
  for (int i = 0; i < std::ssize(durations); ++i) {
    SCOPED_TRACE(i);
    const double stddev = durations[i].Stddev();
    const std::vector<double> x = DurationsOf(scenarios, i);
    EXPECT_NEAR(Mean(x), durations[i].Mean(), error * stddev);
    EXPECT_NEAR(std::sqrt(Covariance(x, x)), stddev, 1.5 * error * stddev);
    if (i == 0) continue;
    EXPECT_NEAR(Covariance(x, DurationsOf(scenarios, i - 1)), 0,
                error * stddev * durations[i - 1].Stddev());
  }
}

TEST(ScenariosTest, StratifiedDrawsFallOneInEachStratum) {
  const std::vector<Distribution> durations = EveryKindOfDuration();
  const Scenarios scenarios(Problem(Unlinked(durations)), 5, Sampling::kStratified, 2);
  const auto expect_stratified = [](std::vector<double> x, const Distribution& duration) {
    std::ranges::sort(x);
    const double slack = 1e-3 * duration.Stddev();
    for (int k = 1; k < std::ssize(x); ++k) {
      const double boundary = duration.Quantile(static_cast<double>(k) / std::ssize(x));
      ASSERT_LE(x[k - 1], boundary + slack);
      ASSERT_GE(x[k], boundary - slack);
    }
  };
  for (int i = 0; i < std::ssize(durations); ++i) {
    SCOPED_TRACE(i);
    const std::span<const float> one_block = scenarios.durations(3, i);
    expect_stratified(DurationsOf(scenarios, i), durations[i]);
    expect_stratified({one_block.begin(), one_block.end()}, durations[i]);
  }
}

TEST(ScenariosTest, ScoresAreAccurateFarIntoBothTails) {
  sampling::BitsRow bits;
  for (int i = 0; i < kScenariosInBlock; i += 2) {
    bits[i] = static_cast<uint32_t>(std::exp2(31.0 * i / kScenariosInBlock)) - 1;
    bits[i + 1] = ~bits[i];
  }
  Rows<float> scores(kScenariosInBlock);
  sampling::ToScores(bits, scores.data());
  for (int i = 0; i < kScenariosInBlock; ++i) {
    EXPECT_NEAR(scores[i], ScorePassedWith(1 - (bits[i] + 0.5) * 0x1p-32), 2e-6);
  }
}

TEST(ScenariosTest, GroupsAddTheirCorrelations) {
  ProblemData data = Unlinked(std::vector(4, Distribution(Normal{10, 1})));
  data.correlations = {{{0, 1, 2}, 0.3}, {{1, 2}, 0.7}};
  for (const Sampling sampling : {Sampling::kIndependent, Sampling::kStratified}) {
    const Scenarios scenarios(Problem(data), 400, sampling, 3);
    const std::vector<double> second = DurationsOf(scenarios, 1);
    EXPECT_NEAR(Covariance(second, second), 1, 0.025);
    EXPECT_NEAR(Covariance(second, DurationsOf(scenarios, 0)), 0.3, 0.02);
    EXPECT_EQ(second, DurationsOf(scenarios, 2));
    EXPECT_NEAR(Covariance(second, DurationsOf(scenarios, 3)), 0, 0.02);
  }
}

TEST(ScenariosTest, ARiskEventAddsOneDelayToAllItsActivities) {
  ProblemData data = Unlinked(std::vector(4, Distribution(Fixed{10})));
  data.risk_events = {{"storm", 0.25, {0, 1}, Distribution(Uniform{2, 6})},
                      {"never", 0, {2}, Distribution(Fixed{1})},
                      {"always", 1, {3}, Distribution(Fixed{1})}};
  const Scenarios scenarios(Problem(data), 200, Sampling::kIndependent, 4);
  const std::vector<double> first = DurationsOf(scenarios, 0);
  EXPECT_EQ(first, DurationsOf(scenarios, 1));
  EXPECT_NEAR(std::ranges::count(first, 10), 0.75 * scenarios.size(), 300);
  EXPECT_NEAR(Mean(first), 11, 0.05);
  EXPECT_THAT(DurationsOf(scenarios, 2), testing::Each(10));
  EXPECT_THAT(DurationsOf(scenarios, 3), testing::Each(11));
}

TEST(ScenariosTest, RelativeEventsAddSharesOfEachActivitysOwnDraw) {
  ProblemData data = Unlinked(std::vector(2, Distribution(Uniform{1, 9})));
  data.correlations = {{{0, 1}, 1}};
  data.risk_events = {{"time", 1, {0}, Distribution(Fixed{7})},
                      {"half", 1, {0}, Distribution(Fixed{0.5}), true},
                      {"quarter", 1, {0}, Distribution(Fixed{0.25}), true}};
  const Scenarios scenarios(Problem(data), 1, Sampling::kIndependent, 4);
  std::vector<double> expected = DurationsOf(scenarios, 1);
  for (double& own : expected) own = 1.75 * own + 7;
  EXPECT_THAT(DurationsOf(scenarios, 0), testing::Pointwise(testing::DoubleNear(1e-5), expected));
}

TEST(ScenariosTest, ManyRareEventsShareRowsAndKeepTheirMoments) {
  ProblemData data = Unlinked(std::vector(3, Distribution(Fixed{10})));
  const Distribution delay(Pert{1, 2.3, 9});
  for (int k = 0; k < 1000; ++k) {
    data.risk_events.push_back({"both", 0.002, {0, 1}, delay});
    data.risk_events.push_back({"share", 0.01, {2}, Distribution(Uniform{0, 0.2}), true});
    data.risk_events.push_back({"never", 0, {0}, delay});
  }
  const Scenarios scenarios(Problem(data), 200, Sampling::kIndependent, 5);
  EXPECT_LT(scenarios.rows(0).size(), 300 * kScenariosInBlock);

  const std::vector<double> first = DurationsOf(scenarios, 0);
  EXPECT_EQ(first, DurationsOf(scenarios, 1));
  EXPECT_NEAR(Mean(first), 10 + 2 * delay.Mean(), 0.12);
  const double variance =
      2 * (delay.Stddev() * delay.Stddev() + 0.998 * delay.Mean() * delay.Mean());
  EXPECT_NEAR(Covariance(first, first), variance, 0.05 * variance);
  EXPECT_NEAR(std::ranges::count(first, 10), std::pow(0.998, 1000) * scenarios.size(), 220);
  EXPECT_NEAR(Mean(DurationsOf(scenarios, 2)), 20, 0.1);
}

TEST(ScenariosTest, ManyCorrelationsNeedOnlyAScoreForEachActivity) {
  ProblemData data = Unlinked(std::vector(5, Distribution(Normal{10, 1})));
  for (int k = 0; k < 1000; ++k) {
    data.correlations.push_back({{4, 1, 2}, 0.0003});
    data.correlations.push_back({{1, 2}, 0.0005});
    data.correlations.push_back({{0, 4}, 0.0006});
  }
  const Problem problem(data);
  EXPECT_EQ(MixScores(problem).shared_count, 4);
  const Scenarios scenarios(problem, 400, Sampling::kIndependent, 3);
  const std::vector<std::vector<double>> expected = {
      {1}, {0, 1}, {0, 0.8, 1}, {0, 0, 0, 1}, {0.6, 0.3, 0.3, 0, 1}};
  for (int i = 0; i < 5; ++i) {
    for (int j = 0; j <= i; ++j) {
      EXPECT_NEAR(Covariance(DurationsOf(scenarios, i), DurationsOf(scenarios, j)), expected[i][j],
                  0.025)
          << i << " " << j;
    }
  }
}

TEST(ScenariosTest, TheSeedAloneDecidesTheDrawsOnEveryInstructionSet) {
  ProblemData data = Unlinked(EveryKindOfDuration());
  data.correlations = {{{0, 1, 4}, 0.5}};
  data.risk_events = {{"storm", 0.25, {0, 2}, Distribution(Lognormal{2, 6})}};
  const Problem problem(data);
  const auto last_block = [&](uint64_t seed) {
    const Scenarios scenarios(problem, 2, Sampling::kIndependent, seed);
    return std::vector(scenarios.rows(1).begin(), scenarios.rows(1).end());
  };
  const std::vector<float> expected = last_block(5);
  OnEveryInstructionSet([&] { EXPECT_EQ(last_block(5), expected); });
  EXPECT_NE(last_block(6), expected);
}

}  // namespace
}  // namespace ballast
