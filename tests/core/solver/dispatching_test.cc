// Whole solves that may dispatch.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <vector>

#include "core/check/plan_check.h"
#include "core/plan/start_rules.h"
#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"
#include "tests/support/warnings.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

SolverSettings Dispatching(int64_t iterations) {
  return {.search = {.may_dispatch = true, .iterations = iterations, .seed = 1}};
}

Solution Dispatched(const Problem& problem, const SolverSettings& settings) {
  Solution solution = Solve(problem, settings, {});
  const Solution evaluated = Evaluate(problem, solution.plan, settings, {});
  EXPECT_EQ(evaluated.outcome, Solution::Outcome::kPlanFound) << evaluated.conflict.description;
  EXPECT_EQ(evaluated.assessment.nominal_makespan, solution.assessment.nominal_makespan);
  return solution;
}

Problem Pools(int activities, double spread) {
  Random random(1);
  return Problem(RandomPoolProject(activities, spread, random));
}

TEST(DispatchingTest, BeatsTheOrderAndALongerSearchBeatsAShortOne) {
  const Problem problem = Pools(60, 0.6);
  const Solution order = Solve(problem, {.search = {.iterations = 1000, .seed = 1}}, {});
  const Solution unlearnt = Dispatched(problem, Dispatching(5));
  const Solution learnt = Dispatched(problem, Dispatching(2000));
  EXPECT_FALSE(order.plan.dispatches());
  EXPECT_THAT(order.assessment.warnings, Contains(Says("a plan that dispatches")));
  EXPECT_TRUE(learnt.plan.dispatches());
  EXPECT_LT(learnt.assessment.robust_makespan, 0.96 * order.assessment.robust_makespan);
  EXPECT_LT(learnt.assessment.robust_makespan, 0.99 * unlearnt.assessment.robust_makespan);
}

TEST(DispatchingTest, AnOrderThatBeatsThePlainRuleSaysNothingOfIt) {
  const Solution order = Solve(Pools(60, 0.02), {.search = {.iterations = 1000, .seed = 1}}, {});
  EXPECT_THAT(order.assessment.warnings, Not(Contains(Says("dispatch"))));
}

TEST(DispatchingTest, GivesAnOrderWhereNoDispatcherIsBetterOrCanBeCertified) {
  EXPECT_FALSE(Dispatched(Pools(30, 0), Dispatching(100)).plan.dispatches());
  SolverSettings cautious = Dispatching(100);
  cautious.search.risk = 5e-4;
  EXPECT_FALSE(Dispatched(Pools(12, 0.6), cautious).plan.dispatches());
}

TEST(DispatchingTest, TheSameSeedGivesTheSamePlanOnSeveralThreads) {
  SolverSettings settings = Dispatching(200);
  settings.search.threads = 3;
  const Problem problem = Pools(40, 0.6);
  const Plan first = Solve(problem, settings, {}).plan;
  const Plan second = Solve(problem, settings, {}).plan;
  EXPECT_TRUE(first.dispatches());
  EXPECT_EQ(first.priorities, second.priorities);
  EXPECT_EQ(first.rules, second.rules);
}

TEST(DispatchingTest, AWarmStartIsNoWorseAndGivesAnOrderIfThatIsAskedFor) {
  const Problem problem = Pools(40, 0.6);
  const Solution earlier = Dispatched(problem, Dispatching(1000));
  SolverSettings settings = Dispatching(1);
  settings.search.start_from = earlier.plan;
  EXPECT_LE(Dispatched(problem, settings).assessment.robust_makespan,
            1.002 * earlier.assessment.robust_makespan);
  settings.search.may_dispatch = false;
  EXPECT_FALSE(Dispatched(problem, settings).plan.dispatches());
}

TEST(DispatchingTest, ResourcesWithChangeoversKeepAnOrderAndLagsTheirTarget) {
  Random random(2);
  ProblemBuilder builder;
  builder.data() = RandomPoolProject(40, 0.6, random);
  const int oven = builder.AddResource(1);
  for (int i = 0; i < 40; i += 8) builder.data().activities[i].demands.push_back({oven, 1});
  builder.AddLink(FinishOf(3), StartOf(38), 0, 45);
  const Problem problem(WithFamilies(builder.data(), 1, random));
  const Solution solution = Dispatched(problem, Dispatching(500));
  ASSERT_TRUE(solution.plan.dispatches());
  EXPECT_LE(solution.assessment.lag_risk.upper, 0.1);

  Plan bare{.priorities = solution.plan.priorities};
  EXPECT_THAT(Evaluate(problem, bare, {}, {}).conflict.resources, testing::ElementsAre(oven));
}

TEST(DispatchingTest, EvaluatesABareListOfPriorities) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(1);
  for (const double duration : {1, 2, 4}) builder.AddActivity(Fixed{duration}, {{crew, 1}});
  builder.AddPrecedence(0, 2);
  const Solution solution = Evaluate(builder.Build(), {.priorities = {2, 1, 0}}, {}, {});
  EXPECT_EQ(solution.assessment.activities.at(0).nominal_start, 2);
  EXPECT_EQ(solution.assessment.activities.at(2).nominal_start, 3);

  builder.data().activities[1].demands[0].units = 2;
  EXPECT_THAT(Evaluate(builder.Build(), {.priorities = {2, 1, 0}}, {}, {}).conflict.description,
              HasSubstr("needs 2 of"));
}

}  // namespace
}  // namespace ballast
