// Solves of real work, against the plain rule that each gives beside its plan.

#include <gmock/gmock.h>

#include <array>
#include <numeric>

#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"
#include "tests/support/real_work.h"

namespace ballast {
namespace {

Solution SolvedForTardiness(const ProblemData& data, bool may_dispatch, int64_t iterations) {
  SolverSettings settings{
      .search = {.may_dispatch = may_dispatch, .iterations = iterations, .seed = 1}};
  settings.search.risk = 0.5;
  settings.search.objective = Objective::kTardiness;
  return Solve(Problem(data), settings, {});
}

double OverRule(const Solution& solution) {
  return solution.assessment.expected_tardiness.value() / solution.plain_rule.value().tardiness;
}

// Some problems leave little to gain, and the rule's figure is from a small sample.
TEST(PlainRuleTest, AShortSearchIsNeverBehindItAndAheadOnAverage) {
  for (int kind = 0; const auto generate : {Factory, CrewedFactory, Bottleneck, Portfolio}) {
    SCOPED_TRACE(kind++);
    Random random(1);
    std::array<double, 3> ratios{};
    for (double& ratio : ratios)
      ratio = OverRule(SolvedForTardiness(generate(300, 0.3, random), true, 500));
    EXPECT_THAT(ratios, testing::Each(testing::Lt(1.02)));
    EXPECT_LT(std::reduce(ratios.begin(), ratios.end()) / ratios.size(), 0.97);
    EXPECT_LT(OverRule(SolvedForTardiness(generate(300, 0, random), false, 100)), 1);
  }
}

TEST(PlainRuleTest, WithoutUncertaintyTheFirstOrderMatchesItThoughCrewsVary) {
  Random random(1);
  for (int k = 0; k < 5; ++k)
    EXPECT_LE(OverRule(SolvedForTardiness(CrewedFactory(300, 0, random), false, 1)), 1 + 1e-6);
}

TEST(PlainRuleTest, AFactoryChoosesLiveAndEndsWellAheadOfIt) {
  Random random(1);
  const Solution solution = SolvedForTardiness(Factory(300, 0.3, random), true, 3000);
  EXPECT_TRUE(solution.plan.chooses());
  EXPECT_THAT(solution.plan.edges, testing::IsEmpty());
  EXPECT_LT(OverRule(solution), 0.8);
}

TEST(PlainRuleTest, APlantKeepsTheLimitsOnWaitingThatItMisses) {
  Random random(1);
  const Solution solution = SolvedForTardiness(PlantWithLimits(300, 0.2, random), true, 300);
  EXPECT_GT(solution.plain_rule.value().lag_risk, 0.3);
  EXPECT_LE(solution.assessment.lag_risk.upper, 0.1);
}

TEST(PlainRuleTest, APoolThatCannotRunShortAddsNoEdges) {
  // Each activity needs an operator and one of two machines, so two operators are enough.
  ProblemBuilder builder;
  const int operators = builder.AddResource(2);
  const std::array machines = {builder.AddResource(1), builder.AddResource(1)};
  for (int i = 0; i < 12; ++i)
    builder.AddActivity(Uniform{1, 2.0 + i}, {{operators, 1}, {machines[i % 2], 1}});
  const Solution solution = Solve(builder.Build(), {.search = {.iterations = 100, .seed = 1}}, {});
  EXPECT_EQ(solution.plan.edges.size(), 10);
  for (const Edge& edge : solution.plan.edges) EXPECT_EQ(edge.predecessor % 2, edge.successor % 2);
}

}  // namespace
}  // namespace ballast
