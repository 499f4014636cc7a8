#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/risk/assess.h"
#include "core/risk/bounds/any_correlation.h"
#include "core/risk/statistics/quantile.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_plans.h"

namespace ballast {
namespace {

double SimulatedQuantile(const Assessment& assessment, double risk) {
  return std::ranges::find_if(
             assessment.makespan.quantiles,
             [&](const Assessment::Quantile& point) { return point.probability > 1 - risk - 1e-9; })
      ->time;
}

// The quantile when one draw moves every duration: up with it, or down if `opposed`.
double QuantileInLockstep(const Problem& problem, const Plan& plan,
                          const std::vector<bool>& opposed, double risk) {
  constexpr int kDraws = 400;
  std::vector<float> makespans;
  std::vector<double> durations(problem.activity_count());
  for (int draw = 0; draw < kDraws; ++draw) {
    const double probability = (draw + 0.5) / kDraws;
    for (int i = 0; i < problem.activity_count(); ++i) {
      durations[i] =
          problem.activity(i).duration.Quantile(opposed[i] ? 1 - probability : probability);
    }
    makespans.push_back(static_cast<float>(Execute(problem, plan.rules, durations).Makespan()));
  }
  SortAscending(makespans);
  return QuantileOfSorted(makespans, 1 - risk);
}

// A bound can be exact, and then the quantile that was kept in a float may be a hair above it.
constexpr double kBelowRounding = 1 - 1e-6;

TEST(BoundsTest, EveryBoundIsAtOrAboveTheSimulatedQuantile) {
  Random random(1);
  const std::vector<double> risks = {0.01, 0.1, 0.3, 0.6};
  const std::vector<double> scales = {1e-6, 1, 1e9};
  for (int trial = 0; trial < 120; ++trial) {
    SCOPED_TRACE(trial);
    const double risk = random.Pick(risks);
    const double scale = random.Pick(scales);
    PlannedProblem network = RandomNetwork(random.Between(1, 25), random, scale);
    if (trial % 2 == 0) {
      network.data.risk_events = {
          {"fault", random.Unit(), {0}, Distribution(RandomShape(random, 3 * scale))}};
    }
    const Assessment result =
        Assess(Problem(network.data), network.plan, {.risk = risk, .seed = random.Bits()}, {});
    const Assessment::Bounds& bounds = result.bounds;
    for (const double bound :
         {bounds.simulated.value(), bounds.chernoff.value(), bounds.any_correlation.value(),
          bounds.sla.value(), bounds.gnla.value()}) {
      EXPECT_GE(bound, SimulatedQuantile(result, risk) * kBelowRounding);
    }
  }
}

TEST(BoundsTest, AnyCorrelationHoldsWhenDurationsMoveTogetherOrAgainstEachOther) {
  Random random(2);
  for (int trial = 0; trial < 40; ++trial) {
    const double risk = random.Uniform(0.02, 0.5);
    const PlannedProblem network = RandomNetwork(random.Between(2, 20), random);
    const Problem problem(network.data);
    const double bound = AnyCorrelationBound(problem, network.plan.rules,
                                             SumMaxNetwork(problem, network.plan.rules), risk, {})
                             .value();
    for (const double share_opposed : {0.0, 0.5}) {
      std::vector<bool> opposed(problem.activity_count());
      for (int i = 0; i < problem.activity_count(); ++i) opposed[i] = random.Chance(share_opposed);
      EXPECT_GE(bound, QuantileInLockstep(problem, network.plan, opposed, risk) * kBelowRounding)
          << trial;
    }
  }
}

TEST(BoundsTest, AnyCorrelationHoldsWithGroupsAndSharedEvents) {
  Random random(3);
  for (int trial = 0; trial < 30; ++trial) {
    PlannedProblem network = RandomNetwork(10, random);
    network.data.correlations = {{{0, 2, 4, 6, 8, 9}, random.Unit()}};
    network.data.risk_events = {
        {"storm", 0.4 * random.Unit(), {1, 2, 5, 9}, Distribution(RandomShape(random, 4))}};
    const Assessment result =
        Assess(Problem(network.data), network.plan, {.seed = random.Bits()}, {});
    EXPECT_GE(result.bounds.any_correlation, SimulatedQuantile(result, 0.1) * kBelowRounding)
        << trial;
    EXPECT_EQ(result.bounds.chernoff, std::nullopt);
  }
}

TEST(BoundsTest, AnyCorrelationChargesNothingForAnActivityWithAmpleSlack) {
  ProblemBuilder builder;
  builder.AddActivity(Normal{100, 10});
  for (int i = 0; i < 20; ++i) builder.AddActivity(Normal{50, 10});
  const Problem problem = builder.Build();
  // The mean of the top tenth of the long activity.
  EXPECT_NEAR(AnyCorrelationBound(problem, {}, SumMaxNetwork(problem, {}), 0.1, {}).value(), 117.55,
              0.01);
}

TEST(BoundsTest, ChernoffStaysCloseToTheQuantileOnJobShops) {
  Random random(4);
  for (int trial = 0; trial < 5; ++trial) {
    const PlannedProblem shop = DispatchedJobShop(10, 10, 0.5, random);
    const Assessment::Bounds bounds =
        Assess(Problem(shop.data), shop.plan, {.risk = 0.05}, {}).bounds;
    EXPECT_LT(bounds.chernoff.value(), 1.25 * bounds.simulated.value());
  }
}

}  // namespace
}  // namespace ballast
