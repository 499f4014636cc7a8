#include "core/risk/lower_bound.h"

#include <gtest/gtest.h>

#include "core/risk/assess.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_plans.h"

namespace ballast {
namespace {

LowerBound BoundOf(const ProblemData& data) { return BoundEveryPlan(Problem(data), 0.1, 1, {}); }

TEST(LowerBoundTest, NoPlanBeatsIt) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const PlannedProblem planned =
        trial % 2 == 0 ? RandomNetwork(random.Between(1, 20), random)
                       : DispatchedJobShop(random.Between(1, 6), random.Between(1, 4),
                                           0.4 * random.Below(3), random);
    const Problem problem(planned.data);
    const double risk = random.Uniform(0.05, 0.6);
    EXPECT_LE(
        BoundEveryPlan(problem, risk, random.Bits(), {}).value,
        Assess(problem, planned.plan, {.risk = risk, .seed = random.Bits()}, {}).robust_makespan)
        << trial;
  }
}

TEST(LowerBoundTest, IsWithinItsMarginOfTheQuantileOfOneMachine) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  for (int i = 0; i < 4; ++i) builder.AddActivity(Normal{100, 10}, {{machine, 1}});
  const LowerBound bound = BoundOf(builder.data());
  const double quantile = 400 + 1.28155 * 20;
  EXPECT_LE(bound.value, quantile);
  EXPECT_GE(bound.value + 2 * bound.margin, quantile);
  EXPECT_LT(bound.margin, 0.5);
}

TEST(LowerBoundTest, AddsWhatMustComeBeforeAndAfterTheBusiestSet) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(4);
  const int before = builder.AddActivity(Fixed{10});
  const int after = builder.AddActivity(Fixed{20});
  builder.AddActivity(Fixed{1}, {{crew, 1}});  // Free to run at any time, so best left out.
  for (int i = 0; i < 3; ++i) {
    const int job = builder.AddActivity(Fixed{5}, {{crew, 2}});
    builder.AddPrecedence(before, job);
    builder.AddPrecedence(job, after);
  }
  const LowerBound bound = BoundOf(builder.data());
  EXPECT_EQ(bound.value, 38);  // 10 + 7.5 + 20, and the best makespan is a whole number.
  EXPECT_EQ(bound.margin, 0);
}

TEST(LowerBoundTest, ActivitiesThatNeedOverHalfAResourceTakeTurns) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(5);
  for (int i = 0; i < 3; ++i) builder.AddActivity(Fixed{2.5}, {{crew, 3}});
  EXPECT_EQ(BoundOf(builder.data()).value, 7.5);
}

TEST(LowerBoundTest, CountsAMaximumLagOnlyIfNoPlanMayMissIt) {
  ProblemBuilder builder;
  const int long_one = builder.AddActivity(Fixed{10});
  const int late_one = builder.AddActivity(Fixed{1});
  builder.data().activities[late_one].earliest_start = 8;
  builder.AddLink(StartOf(long_one), StartOf(late_one), 0, 2);
  EXPECT_EQ(BoundOf(builder.data()).value, 16);

  builder.AddActivity(Uniform{0, 1});
  EXPECT_NEAR(BoundOf(builder.data()).value, 10, 1e-4);
}

TEST(LowerBoundTest, AllowsAForeseenLeadToBeTakenBeforeABreak) {
  ProblemBuilder builder;
  const int shifts = builder.AddCalendar(Repeating({{0, 8}}, 24));
  const int first = builder.AddActivity(Fixed{1});
  const int second = builder.AddActivity(Fixed{30});
  builder.data().activities[first].earliest_start = 25;
  Link& link = builder.data().links[builder.AddLink(StartOf(first), StartOf(second), -1)];
  link.calendar = shifts;
  link.is_foreseen = true;
  // The link's own rule starts the second at 24. But at 8 it is as much working time ahead.
  EXPECT_LE(BoundOf(builder.data()).value, 38);
}

}  // namespace
}  // namespace ballast
