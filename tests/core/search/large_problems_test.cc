// Shapes with many lags or dates. The search gets few steps or none, so each plan must come from a
// construction.

#include <gtest/gtest.h>

#include <optional>
#include <utility>
#include <vector>

#include "core/check/plan_check.h"
#include "core/exact/subproblem.h"
#include "core/search/auto_search.h"
#include "core/search/timetable/serial_scheduler.h"
#include "tests/support/problem_builder.h"
#include "tests/support/tight_problems.h"
#include "tests/support/timetable_oracle.h"

namespace ballast {
namespace {

// Of a timetable that the serial scheduler makes for the whole problem.
std::optional<std::vector<double>> SerialStarts(const Problem& problem, Random& random) {
  const Traits traits(problem);
  SerialScheduler scheduler(traits, /*with_dates=*/true, {});
  const std::vector<int> all = AllActivities(problem);
  scheduler.SetDurations(all, problem.planning_durations());
  std::vector<double> starts(all.size());
  return scheduler.Construct(all, random, starts) ? std::optional(starts) : std::nullopt;
}

TEST(SerialSchedulerTest, FindsMostTimetablesAndNoFalseOne) {
  Random random(1);
  int feasible = 0;
  int found = 0;
  for (int trial = 0; trial < 1000 && !HasFailure(); ++trial) {
    const Problem problem(RandomTightProblem(random));
    feasible += HasTimetable(problem.data()) ? 1 : 0;
    if (const auto starts = SerialStarts(problem, random)) {
      EXPECT_TRUE(IsTimetable(problem, *starts)) << trial;
      ++found;
    }
  }
  EXPECT_GT(found, 0.8 * feasible);
}

class LargeProblemTest : public testing::Test {
 protected:
  void AddResources(int count, int capacity) {
    for (int r = 0; r < count; ++r) builder_.AddResource(capacity);
  }

  // Returns its mean duration.
  double AddActivity(Demand demand) {
    const double mean = random_.Between(2, 20);
    builder_.AddActivity(Normal{mean, 0.15 * mean}, {demand});
    return mean;
  }

  // Searches, checks the plan's promises, and leaves its scores in `progress_`.
  Plan PlanIn(int64_t iterations) {
    const Problem problem = builder_.Build();
    Plan plan = Search(problem, {.iterations = iterations, .seed = 1}, /*goal=*/0, {},
                       [&](const SearchProgress& progress) { progress_ = progress; })
                    .plan.value();
    EXPECT_FALSE(CheckEdges(problem, plan.edges));
    EXPECT_FALSE(CheckRules(problem, plan));
    return plan;
  }

  Random random_{1};
  ProblemBuilder builder_;
  SearchProgress progress_;
};

TEST_F(LargeProblemTest, ANoWaitChainGetsRulesInProportionToItsLength) {
  constexpr int kCount = 4200;
  AddResources(5, 1);
  for (int i = 0; i < kCount; ++i) {
    AddActivity({random_.Below(5), 1});
    if (i > 0) builder_.AddLink(FinishOf(i - 1), StartOf(i), 0, 0);
  }
  EXPECT_LT(PlanIn(0).rules.size(), 2 * kCount);
  EXPECT_EQ(progress_.lag_risk, 0);
}

TEST_F(LargeProblemTest, ALineOfBatchesMeetsTheLagTargetAtOnce) {
  constexpr int kSteps = 10;
  constexpr int kLanes = 3;
  AddResources(kSteps, kLanes);
  double work = 0;
  for (int i = 0; i < 30 * kSteps; ++i) {
    work += AddActivity({i % kSteps, 1});
    if (i % kSteps > 0) builder_.AddLink(FinishOf(i - 1), StartOf(i), 0, 4);
  }
  PlanIn(1);
  EXPECT_LT(progress_.lag_risk.value(), 0.1);
  // That is what whole batches take if each has a lane to itself.
  EXPECT_LT(progress_.robust_makespan.value(), work / kLanes);
}

TEST_F(LargeProblemTest, LooseDatesNeedNoCompleteSearch) {
  AddResources(1, 10);
  double work = 0;
  for (int i = 0; i < 600; ++i) {
    work += AddActivity({0, 1});
    builder_.data().activities[i].latest_finish = work / 5 + 60;
  }
  EXPECT_TRUE(SerialStarts(builder_.Build(), random_));
  PlanIn(0);
  EXPECT_LT(progress_.lag_risk.value(), 0.1);
}

TEST_F(LargeProblemTest, ALooselyTiedRowNeedsNoCompleteSearch) {
  AddResources(4, 10);
  for (int i = 0; i < 1000; ++i) {
    AddActivity({random_.Below(4), random_.Between(1, 4)});
    if (i > 0) builder_.AddLink(StartOf(i - 1), StartOf(i), -300, 300);
  }
  const Problem problem = builder_.Build();
  EXPECT_TRUE(IsTimetable(problem, SerialStarts(problem, random_).value()));
}

}  // namespace
}  // namespace ballast
