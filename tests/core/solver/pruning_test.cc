#include "core/solver/pruning.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::UnorderedElementsAre;
using Kind = StartRule::Kind;

// A2 follows A0 and A1, and must start within `window` of the finish of A1, which takes 1.
Problem PourAndFloat(const Shape& first, double window) {
  ProblemBuilder builder;
  builder.AddActivity(first);
  builder.AddActivity(Fixed{1});
  builder.AddActivity(Fixed{1});
  builder.AddPrecedence(0, 2);
  builder.AddLink(FinishOf(1), StartOf(2), 0, window);
  return builder.Build();
}

constexpr StartRule kAfterFirst{2, 0, Kind::kAfterFinish, 0};
constexpr StartRule kAfterSecond{2, 1, Kind::kAfterFinish, 0};
constexpr StartRule kWait{1, 0, Kind::kWaitForFinish, 7};

TEST(WithoutIdleRules, KeepsTheWaitThatProtectsALagAndDropsOneThatNeverBinds) {
  const StartRule never_binds{1, kOrigin, Kind::kAfterStart, 1};
  const Plan plan =
      WithoutIdleRules(PourAndFloat(Uniform{2, 10}, 2),
                       {.rules = {never_binds, kWait, kAfterFirst, kAfterSecond}}, {}, {});
  EXPECT_THAT(plan.rules, ElementsAre(kWait, kAfterFirst, kAfterSecond));
  EXPECT_TRUE(plan.keeps_every_lag);
}

TEST(WithoutIdleRules, DropsAWaitOnlyIfNoMoreLagsAreMissedWithoutIt) {
  const Plan plan{.rules = {kWait, kAfterFirst, kAfterSecond}};
  // Without the wait, the lag is missed beyond 2.5 and beyond 9 deviations.
  EXPECT_EQ(WithoutIdleRules(PourAndFloat(Normal{5, 1}, 6.5), plan, {}, {}).rules, plan.rules);
  EXPECT_THAT(WithoutIdleRules(PourAndFloat(Normal{5, 1}, 13), plan, {}, {}).rules,
              ElementsAre(kAfterFirst, kAfterSecond));
}

TEST(WithoutIdleRules, KeepsAWaitThatOnlyAProofNeeds) {
  const Plan plan{.rules = {kWait, kAfterFirst, kAfterSecond}, .keeps_every_lag = true};
  const Problem problem = PourAndFloat(Discrete{{2, 10}, {1, 1e-9}}, 2);
  EXPECT_EQ(WithoutIdleRules(problem, plan, {}, {}).rules, plan.rules);
}

TEST(WithoutIdleRules, BringsBackTheRuleOfALinkThatAWaitImplied) {
  const Plan plan{.rules = {{1, 0, Kind::kAfterFinish, 0}, kAfterSecond}};
  EXPECT_THAT(WithoutIdleRules(PourAndFloat(Uniform{2, 10}, 20), plan, {}, {}).rules,
              UnorderedElementsAre(kAfterFirst, kAfterSecond));
}

TEST(Evaluate, KeepsTheProofOfAPlanSolvedForNoLagRisk) {
  const Problem problem = PourAndFloat(Uniform{2, 10}, 2);
  const SolverSettings settings{.search = {.lag_risk = 0, .iterations = 20, .seed = 1}};
  Plan plan = Solve(problem, settings, {}).plan;
  plan.keeps_every_lag = false;  // As when it comes back from a caller.
  EXPECT_EQ(Evaluate(problem, plan, settings, {}).assessment.lag_risk.upper, 0);
}

}  // namespace
}  // namespace ballast
