#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/solver/memory.h"
#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"
#include "tests/support/warnings.h"

namespace ballast {
namespace {

Problem UnlinkedTasks(int count) {
  ProblemBuilder builder;
  for (int i = 0; i < count; ++i) builder.AddActivity(Normal{10, 1});
  return builder.Build();
}

// The rules are a chain, which the check follows back to its head for each edge.
Plan ChainWithEdgesFromItsHead(int count) {
  Plan plan;
  for (int i = 1; i < count; ++i) {
    plan.edges.push_back({0, i});
    plan.rules.push_back(RuleFor(Edge{i - 1, i}));
  }
  return plan;
}

TEST(TimeLimitTest, ALongCheckEndsAtTheDeadlineWithNoVerdict) {
  const Problem problem = UnlinkedTasks(3000);
  Plan plan = ChainWithEdgesFromItsHead(3000);
  plan.rules.pop_back();
  EXPECT_EQ(Evaluate(problem, plan, {}, {}).outcome, Solution::Outcome::kPlanRejected);
  const Solution late = Evaluate(problem, plan, {}, Deadline(0));
  EXPECT_EQ(late.outcome, Solution::Outcome::kNoPlanFound);
  EXPECT_THAT(late.assessment.warnings, testing::ElementsAre(Says("before the plan was checked")));
}

TEST(TimeLimitTest, AShortCheckEndsWhateverTheDeadline) {
  EXPECT_EQ(Evaluate(UnlinkedTasks(100), ChainWithEdgesFromItsHead(100), {}, Deadline(0)).outcome,
            Solution::Outcome::kPlanFound);
}

TEST(TimeLimitTest, ALargeJobThatIsCancelledBeforeItsFirstPlanBuildsNone) {
  std::stop_source cancel;
  cancel.request_stop();
  const Deadline cancelled(std::nullopt, cancel.get_token());
  const Solution large = Solve(UnlinkedTasks(25'000), {}, cancelled);
  EXPECT_EQ(large.outcome, Solution::Outcome::kNoPlanFound);
  EXPECT_EQ(large.stop_reason, StopReason::kCancelled);
  EXPECT_EQ(Solve(UnlinkedTasks(25), {}, cancelled).outcome, Solution::Outcome::kPlanFound);
}

TEST(TimeLimitTest, AWarmStartWithNoTimeLeftKeepsItsPlan) {
  Random random(1);
  const Problem shop(RandomJobShop(10, 10, 0.3, random));
  const Solution first = Solve(shop, {.search = {.iterations = 2000}}, {});
  const Solution resumed = Solve(shop, {.search = {.start_from = first.plan}}, Deadline(0));
  EXPECT_EQ(resumed.plan.edges, first.plan.edges);
}

TEST(MemoryTest, TheEstimateGrowsNoFasterThanTheInput) {
  const double small = BytesToSolve(UnlinkedTasks(1000), {});
  const double large = BytesToSolve(UnlinkedTasks(10'000), {});
  EXPECT_GT(large, 2 * small);
  EXPECT_LT(large, 10 * small);
}

TEST(MemoryTest, AJobGetsAsManyThreadsAsFitAndNoMore) {
  const Problem problem = UnlinkedTasks(500);
  const SolverSettings asked{.search = {.threads = 16}};
  const double most = BytesToSolve(problem, asked);
  const double least = BytesToSolve(problem, FittedToMemory(problem, asked, 0));
  EXPECT_LT(least, BytesToSolve(problem, {}));
  for (int step = 0; step < 20; ++step) {
    const double budget = least + (most - least) * step / 20;
    SolverSettings fitted = FittedToMemory(problem, asked, budget);
    EXPECT_LE(BytesToSolve(problem, fitted), budget) << step;
    if (++fitted.search.threads > 16) continue;
    EXPECT_GT(BytesToSolve(problem, fitted), budget) << step;
  }
  EXPECT_EQ(FittedToMemory(problem, asked, most).search.most_draws, asked.search.most_draws);
}

TEST(MemoryTest, ACapOnDrawsBindsTheCertificate) {
  const Solution solution = Evaluate(UnlinkedTasks(3), {}, {.search = {.most_draws = 20'480}}, {});
  EXPECT_EQ(solution.assessment.scenario_count, 20'480);
}

}  // namespace
}  // namespace ballast
