#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "core/risk/bounds/gnla.h"
#include "core/risk/bounds/sla.h"
#include "core/risk/bounds/sum_max_network.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using std::numbers::pi;
using ::testing::ElementsAre;
using Kind = StartRule::Kind;
using Rules = std::vector<StartRule>;

MATCHER_P2(HasMoments, mean, variance, "") {
  *result_listener << "mean " << arg.mean << ", variance " << arg.variance;
  return std::abs(arg.mean - mean) < 1e-9 && std::abs(arg.variance - variance) < 1e-9;
}

Problem WithDurations(const std::vector<Shape>& durations) {
  ProblemBuilder builder;
  for (const Shape& duration : durations) builder.AddActivity(duration);
  return builder.Build();
}

StartRule After(int reference, int activity) {
  return {activity, reference, Kind::kAfterFinish, 0};
}

Moments SlaOf(const Problem& problem, const Rules& rules = {}) {
  return Sla(problem).Makespan(SumMaxNetwork(problem, rules));
}

Moments GnlaOf(const Problem& problem, const Rules& rules = {}) {
  return Gnla(problem).Makespan(SumMaxNetwork(problem, rules));
}

TEST(SumMaxNetworkTest, AWaitBecomesTheTermThatIsSmallerAtNominalDurations) {
  const Problem problem = WithDurations({Normal{5, 1}, Fixed{10}, Fixed{20}});
  const SumMaxNetwork network(
      problem, Rules{{1, 0, Kind::kWaitForFinish, 7}, {2, 0, Kind::kWaitForFinish, 3}});
  EXPECT_EQ(network.Makespan(std::vector<double>{9, 10, 0}), 9 + 10);
  EXPECT_EQ(network.Makespan(std::vector<double>{1, 0, 20}), 3 + 20);
}

TEST(SumMaxNetworkTest, DropsAnArcThatALongPathImpliesUnlessItHasADelay) {
  constexpr int kLast = 99;
  const Problem problem = WithDurations(std::vector<Shape>(kLast + 1, Uniform{0, 2}));
  Rules rules;
  for (int i = 1; i <= kLast; ++i) rules.push_back(After(i - 1, i));
  rules.push_back(After(40, kLast));
  rules.push_back({kLast, 7, Kind::kAfterFinish, 2});
  rules.push_back({kLast, 7, Kind::kAfterFinish, 3});
  const SumMaxNetwork network(problem, rules);
  const auto arcs = network.arcs_into(kLast);
  ASSERT_EQ(arcs.size(), 2);
  EXPECT_EQ(arcs[0].from, FinishOf(7));
  EXPECT_EQ(arcs[0].delay, 3);
  EXPECT_EQ(arcs[1].from, FinishOf(kLast - 1));
  EXPECT_THAT(network.last_activities(), ElementsAre(kLast));
}

TEST(SlaTest, LatenessMatchesTable1) {
  // U(-a, a) with a = 4: a / 4 and 5 a^2 / 48.
  EXPECT_THAT(Lateness(Distribution(Uniform{6, 14})), HasMoments(1, 5.0 / 3));
  // N(0, s) with s = 2: s / sqrt(2 pi) and (pi - 1) s^2 / (2 pi).
  EXPECT_THAT(Lateness(Distribution(Normal{50, 2})),
              HasMoments(2 / std::sqrt(2 * pi), 2 * (pi - 1) / pi));
}

TEST(SlaTest, ASeriesIsExactAsInEquation19) {
  const Problem problem = WithDurations({Normal{50, 2}, Uniform{7, 13}, Fixed{4}});
  EXPECT_THAT(SlaOf(problem, {After(0, 1), After(1, 2)}), HasMoments(50 + 10 + 4, 4 + 3));
}

TEST(SlaTest, ParallelActivitiesAddTheirLatenessAsInEquation20) {
  const Problem problem = WithDurations({Uniform{6, 14}, Uniform{4, 20}});
  EXPECT_THAT(SlaOf(problem), HasMoments(12 + 1 + 2, 5.0 / 3 + 20.0 / 3));
}

TEST(SlaTest, EarlinessCountsOnlyOnEveryPath) {
  // In a diamond the two ends count in full (variance 16/3) and the sides only when late.
  const Problem problem = WithDurations(std::vector<Shape>(4, Uniform{6, 14}));
  EXPECT_THAT(SlaOf(problem, {After(0, 1), After(0, 2), After(1, 3), After(2, 3)}),
              HasMoments(30 + 2, 2 * 16.0 / 3 + 2 * 5.0 / 3));
}

TEST(SlaTest, AStartToStartRuleBypassesADuration) {
  const Problem problem = WithDurations({Uniform{6, 14}, Uniform{6, 14}});
  EXPECT_THAT(SlaOf(problem, {{1, 0, Kind::kAfterStart, 8}, After(0, 1)}),
              HasMoments(20 + 1, 5.0 / 3 + 16.0 / 3));
}

TEST(GnlaTest, MaxOfTwoFollowsEquations30And35) {
  // The root is of 4 + 16 + 1 + 4 = 25.
  EXPECT_THAT(MaxOfTwo({1, 4}, {2, 16}), HasMoments(1.5 + 2.5, 20 + 0.5 + 2));
}

TEST(GnlaTest, IndependentNormalsFollowEquation39) {
  EXPECT_THAT(GnlaOf(WithDurations({Normal{50, 3}, Normal{60, 4}})),
              HasMoments(60 + 2.5, 25 * (1 - 1 / pi) - 24 / pi));
}

TEST(GnlaTest, FourNormalsArePairedByVarianceAsInEquation48) {
  // Deviations 4 and 3 make one pair, 2 and 1 the other. The squares sum to 30, the products to 14.
  const Problem problem =
      WithDurations({Normal{50, 1}, Normal{60, 4}, Normal{70, 2}, Normal{80, 3}});
  const double mean = 80 + (5 + std::sqrt(5)) / 4 + std::sqrt((1.25 - 1 / pi) * 30 - 28 / pi) / 2;
  EXPECT_THAT(GnlaOf(problem), HasMoments(mean, (1.125 - 1 / pi) * 30 - 28 / pi));
}

TEST(GnlaTest, NormalsThatAreClampedOrShareAnAncestorGetTheGeneralBound) {
  const Problem clamped = WithDurations({Normal{1, 1}, Normal{1, 1}});
  EXPECT_NEAR(GnlaOf(clamped).variance, 2 * std::pow(clamped.activity(0).duration.Stddev(), 2),
              1e-9);
  const Problem fork = WithDurations({Normal{50, 1}, Normal{50, 1}, Normal{50, 1}});
  EXPECT_THAT(GnlaOf(fork, {After(0, 1), After(0, 2)}), HasMoments(100 + 1, 2 + 2));
}

TEST(GnlaTest, GivesNoBoundOnOverflow) {
  constexpr int kCount = 4000;
  const Problem problem = WithDurations(std::vector<Shape>(kCount, Uniform{1, 3}));
  Rules rules;
  for (int i = 2; i < kCount; ++i) {
    const int layer = i - i % 2;
    rules.insert(rules.end(), {After(layer - 2, i), After(layer - 1, i)});
  }
  const SumMaxNetwork network(problem, rules);
  EXPECT_EQ(GnlaBound(problem, network, 0.1), std::nullopt);
  EXPECT_NE(SlaBound(problem, network, 0.1), std::nullopt);
}

TEST(MomentBoundsTest, FitnessFollowsEquation57) {
  EXPECT_DOUBLE_EQ(RobustFitness({20, 4}, 0.1), 20 + 3 * 2);
  EXPECT_DOUBLE_EQ(RobustFitness({20, 4}, 0.2), 20 + 2 * 2);
}

TEST(MomentBoundsTest, AnEventOnOneActivityCountsAndASharedOneVoidsTheProof) {
  ProblemBuilder builder;
  builder.AddActivity(Fixed{10});
  builder.AddActivity(Fixed{5});
  builder.data().risk_events.push_back({"rain", 0.5, {0}, Distribution(Fixed{4})});
  const Problem alone = builder.Build();
  const SumMaxNetwork network(alone, Rules{After(0, 1)});
  EXPECT_DOUBLE_EQ(SlaBound(alone, network, 0.1).value(), 17 + 3 * 2);
  EXPECT_DOUBLE_EQ(GnlaBound(alone, network, 0.1).value(), 17 + 3 * 2);

  builder.data().risk_events[0].activities.push_back(1);
  EXPECT_EQ(SlaBound(builder.Build(), network, 0.1), std::nullopt);
  EXPECT_EQ(GnlaBound(builder.Build(), network, 0.1), std::nullopt);
}

TEST(MomentBoundsTest, ACorrelationVoidsTheProof) {
  ProblemData data = WithDurations({Uniform{1, 2}, Uniform{1, 2}}).data();
  data.correlations.push_back({{0, 1}, 0.5});
  const Problem problem(data);
  EXPECT_EQ(SlaBound(problem, SumMaxNetwork(problem, {}), 0.1), std::nullopt);
  EXPECT_EQ(GnlaBound(problem, SumMaxNetwork(problem, {}), 0.1), std::nullopt);
}

Shape RandomShape(Random& random) {
  const double size = random.Uniform(1, 10);
  const std::vector<Shape> shapes = {Fixed{size},
                                     Normal{size, size},
                                     Normal{size, size / 6},
                                     Lognormal{size, size / 2},
                                     Uniform{0, size},
                                     Triangular{1, 1, 3 * size},
                                     Discrete{{1, 5 * size}, {9, 1}}};
  return random.Pick(shapes);
}

Rules RandomRules(int activity_count, Random& random) {
  Rules rules;
  for (int i = 1; i < activity_count; ++i) {
    for (int left = random.Below(4); left > 0; --left) {
      const auto kind = static_cast<Kind>(random.Below(3));
      const bool has_delay = kind == Kind::kWaitForFinish || random.Chance(0.5);
      rules.push_back({i, random.Below(i), kind, has_delay ? random.Uniform(0, 8) : 0});
    }
  }
  return rules;
}

// Also checks that the network is never earlier than the rules.
std::vector<double> SortedMakespans(const Problem& problem, const Rules& rules, Random& random) {
  const SumMaxNetwork network(problem, rules);
  std::vector<double> makespans(2000);
  std::vector<double> durations(problem.activity_count());
  for (double& makespan : makespans) {
    for (int i = 0; i < problem.activity_count(); ++i) {
      durations[i] = problem.activity(i).duration.Quantile(random.Uniform(1e-9, 1 - 1e-9));
    }
    makespan = Execute(problem, rules, durations).Makespan();
    EXPECT_GE(network.Makespan(durations), makespan);
  }
  std::ranges::sort(makespans);
  return makespans;
}

TEST(MomentBoundsTest, BothBoundTheSimulatedQuantileOnRandomNetworks) {
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<Shape> shapes(random.Between(2, 9));
    for (Shape& shape : shapes) shape = RandomShape(random);
    const Problem problem = WithDurations(shapes);
    const Rules rules = RandomRules(problem.activity_count(), random);
    const SumMaxNetwork network(problem, rules);
    const std::vector<double> makespans = SortedMakespans(problem, rules, random);
    for (const double risk : {0.02, 0.2, 0.5}) {
      const double quantile = makespans[static_cast<int>((1 - risk) * makespans.size())];
      EXPECT_GE(SlaBound(problem, network, risk).value(), quantile - 1e-9);
      EXPECT_GE(GnlaBound(problem, network, risk).value(), quantile - 1e-9);
    }
  }
}

}  // namespace
}  // namespace ballast
