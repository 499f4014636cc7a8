// How a search ends when nobody sets it a limit, and what it may then claim.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/solver/best_attempt.h"
#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"
#include "tests/support/warnings.h"

namespace ballast {
namespace {

using testing::Contains;

const SolverSettings kUnlimited{.search = {.stop_on_stall = true, .seed = 1}};

// Tasks of this length for a crew of two, which must all finish by `date`.
Problem CrewWork(int count, double length, double date) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(2);
  for (int i = 0; i < count; ++i) {
    builder.data().activities[builder.AddActivity(Fixed{length}, {{crew, 1}})].latest_finish = date;
  }
  return builder.Build();
}

TEST(EndingTest, StallsWhenNothingIsLateAndTheLagTargetIsOutOfReach) {
  ProblemBuilder builder;
  const int oven = builder.AddResource(1);
  builder.data().activities[builder.AddActivity(Uniform{2, 6}, {{oven, 1}})].latest_finish = 4;
  builder.data().activities[builder.AddActivity(Fixed{3}, {{oven, 1}})].due = 500;
  const Solution solution = Solve(builder.Build(), kUnlimited, {});
  EXPECT_EQ(solution.stop_reason, StopReason::kStalled);
  EXPECT_NEAR(solution.assessment.lag_risk.estimate, 0.5, 0.01);
  EXPECT_LT(solution.iterations, 100'000);
}

// Holds and limits on waiting tie every job to the next, and the cycles through them nest deeply.
TEST(EndingTest, RulesAreFoundForATightlyPackedLineWithoutBuffers) {
  Random random(3);
  ProblemData line = WithoutBuffers(RandomJobShop(12, 8, 0.3, random));
  const Solution packed = Solve(Problem(line), {.search = {.iterations = 2000, .seed = 1}}, {});
  for (Link& link : line.links) link.max_lag = 150;
  const Solution solution =
      Solve(Problem(line),
            {.search = {.iterations = 50, .seed = 1, .start_from = Plan{packed.plan.edges}}}, {});
  EXPECT_EQ(solution.outcome, Solution::Outcome::kPlanFound);
}

TEST(EndingTest, SaysByHowMuchADateThatIsTooTightIsMissed) {
  const Solution solution = Solve(CrewWork(5, 4, 11), kUnlimited, {});
  EXPECT_EQ(solution.outcome, Solution::Outcome::kInfeasible);
  EXPECT_THAT(solution.assessment.warnings, Contains(Says("best attempt misses by 1 at")));
}

TEST(EndingTest, ThereIsNoAttemptAtADemandAboveCapacity) {
  ProblemData data = CrewWork(5, 4, 12).data();
  data.resources.front().capacity = 0;
  EXPECT_FALSE(BestAttempt(Problem(data), {}, {}).has_value());
}

TEST(EndingTest, TheBestAttemptMissesNothingIfTheDatesCanBeMet) {
  EXPECT_EQ(BestAttempt(CrewWork(5, 4, 12), {}, {}).value().misses, "");
}

TEST(EndingTest, WorkThatMustFinishAfterABreakBeginsBeforeIt) {
  ProblemBuilder builder;
  const int cure = builder.AddActivity(Fixed{60});
  const int inspect = builder.AddActivity(Fixed{8});
  builder.data().activities[inspect].calendar =
      builder.AddCalendar(Calendar::Without({{20, 57}}, 57, 0).value());
  builder.AddLink(FinishOf(cure), FinishOf(inspect));
  const Solution solution = Solve(builder.Build(), kUnlimited, {});
  EXPECT_DOUBLE_EQ(solution.assessment.nominal_makespan, 60);
  EXPECT_LE(solution.lower_bound, 60);
}

TEST(EndingTest, APlanThatNeedsNoRulesIsEvaluatedAsItIs) {
  ProblemBuilder builder;
  const int first = builder.AddActivity(Uniform{1, 5});
  const int second = builder.AddActivity(Fixed{2});
  builder.AddLink(FinishOf(first), StartOf(second), -3);
  const Solution solution = Evaluate(builder.Build(), {}, {}, {});
  EXPECT_THAT(solution.plan.rules, testing::IsEmpty());
  EXPECT_NEAR(solution.assessment.lag_risk.estimate, 0.5, 0.01);
}

}  // namespace
}  // namespace ballast
