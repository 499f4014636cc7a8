#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <stop_token>

#include "core/exact/subproblem.h"
#include "core/exact/timetable_search.h"
#include "tests/support/problem_builder.h"
#include "tests/support/tight_problems.h"
#include "tests/support/timetable_oracle.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using Verdict = Feasibility::Verdict;

Feasibility Decide(const Problem& problem, const ProofBudget& budget = {}) {
  return FindTimetable(problem, AllActivities(problem), problem.planning_durations(), true, budget);
}

// Activities of length 1 on one machine, all due at the same time.
ProblemBuilder Queue(int count, double due) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  for (int i = 0; i < count; ++i) {
    builder.AddActivity(Fixed{1}, {{machine, 1}});
    builder.data().activities[i].latest_finish = due;
  }
  return builder;
}

TEST(FindTimetable, AgreesWithExhaustiveSearch) {
  Random random(1);
  int feasible = 0;
  int proven_by_search = 0;
  for (uint64_t trial = 0; trial < 10'000; ++trial) {
    const Problem problem(RandomTightProblem(random));
    const Feasibility found = Decide(problem, {.seed = trial});
    ASSERT_EQ(found.verdict,
              HasTimetable(problem.data()) ? Verdict::kFeasible : Verdict::kInfeasible)
        << trial;
    if (found.verdict == Verdict::kFeasible) {
      ASSERT_TRUE(IsTimetable(problem, found.starts)) << trial;
      ++feasible;
    } else if (found.decisions > 0) {
      ++proven_by_search;
    }
  }
  EXPECT_GT(feasible, 1000);
  EXPECT_GT(proven_by_search, 300);
}

TEST(FindTimetable, AgreesWithExhaustiveSearchWhereWorkHoldsItsResources) {
  Random random(9);
  int feasible = 0;
  int spoilt_by_holds = 0;
  for (uint64_t trial = 0; trial < 1000; ++trial) {
    ProblemData data = RandomBlockingShop(random);
    const Problem problem(data);
    const Feasibility found = Decide(problem, {.seed = trial});
    ASSERT_EQ(found.verdict, HasTimetable(data) ? Verdict::kFeasible : Verdict::kInfeasible)
        << trial;
    if (found.verdict == Verdict::kFeasible) {
      ASSERT_TRUE(IsTimetable(problem, found.starts)) << trial;
      ++feasible;
    } else {
      for (Activity& activity : data.activities) activity.holds.clear();
      spoilt_by_holds += HasTimetable(data) ? 1 : 0;
    }
  }
  EXPECT_GT(feasible, 200);
  EXPECT_GT(spoilt_by_holds, 50);
}

TEST(FindTimetable, LetsNoTwoJobsSwapPlaces) {
  ProblemBuilder builder;
  for (int job = 0; job < 2; ++job) builder.AddResource(1);
  for (int job = 0; job < 2; ++job) {
    const int first = builder.AddActivity(Fixed{1}, {{job, 1}});
    const int second = builder.AddActivity(Fixed{1}, {{1 - job, 1}});
    builder.AddPrecedence(first, second);
    builder.data().activities[second].latest_finish = 2;
  }
  EXPECT_EQ(Decide(builder.Build()).verdict, Verdict::kFeasible);
  builder.data().activities[0].holds = {{0, StartOf(1)}};
  EXPECT_EQ(Decide(builder.Build()).verdict, Verdict::kFeasible);
  builder.data().activities[2].holds = {{1, StartOf(3)}};
  EXPECT_EQ(Decide(builder.Build()).verdict, Verdict::kInfeasible);
}

// Cuts a full rectangle of time and capacity into activities, so a timetable exists but has no
// slack at all. Finding it takes many conflicts, and one wrong clause would lose it.
TEST(FindTimetable, FindsAPerfectPacking) {
  Random random(2);
  int64_t decisions = 0;
  for (int trial = 0; trial < 30; ++trial) {
    constexpr int kSpan = 30;
    ProblemBuilder builder;
    const int crew = builder.AddResource(6);
    for (const int units : {1, 2, 3}) {
      for (int time = 0; time < kSpan;) {
        const int length = std::min(random.Between(4, 11), kSpan - time);
        const int i = builder.AddActivity(Fixed{0.1 * length}, {{crew, units}});
        builder.data().activities[i].latest_finish = 0.1 * std::min(kSpan, time + length + 12);
        time += length;
      }
    }
    const Problem problem = builder.Build();
    const Feasibility found = Decide(problem);
    ASSERT_EQ(found.verdict, Verdict::kFeasible) << trial;
    ASSERT_TRUE(IsTimetable(problem, found.starts)) << trial;
    decisions += found.decisions;
  }
  EXPECT_GT(decisions, 5000);
}

TEST(FindTimetable, NeverGuessesWhenTheBudgetIsTiny) {
  Random random(3);
  int unknown = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const Problem problem(RandomTightProblem(random));
    const Feasibility found = Decide(problem, {.decisions = 1});
    EXPECT_LE(found.decisions, 1);
    if (found.verdict == Verdict::kUnknown) {
      ++unknown;
    } else {
      EXPECT_EQ(found.verdict == Verdict::kFeasible, HasTimetable(problem.data())) << trial;
    }
  }
  EXPECT_GT(unknown, 100);
}

TEST(FindTimetable, StopsOnACancel) {
  std::stop_source cancel;
  cancel.request_stop();
  const ProofBudget budget{.deadline = Deadline(std::nullopt, cancel.get_token())};
  EXPECT_EQ(Decide(Queue(5, 5).Build(), budget).verdict, Verdict::kUnknown);
}

TEST(FindTimetable, SeesThatThereIsMoreWorkThanTime) {
  // Branching alone would take some 2^40 steps.
  EXPECT_EQ(Decide(Queue(40, 39.5).Build(), {.decisions = 20'000}).verdict, Verdict::kInfeasible);
  EXPECT_EQ(Decide(Queue(40, 40).Build(), {.decisions = 20'000}).verdict, Verdict::kFeasible);
}

TEST(FindTimetable, SeesThatThereIsMoreWorkThanMaximumLagsLeaveTimeFor) {
  ProblemBuilder builder = Queue(30, 1000);
  const int opening = builder.AddActivity(Fixed{0});
  for (int i = 0; i < opening; ++i) builder.AddLink(StartOf(opening), StartOf(i), 0, 28.5);
  EXPECT_EQ(Decide(builder.Build(), {.decisions = 20'000}).verdict, Verdict::kInfeasible);
}

TEST(FindTimetable, SplitsACrowdOnALargeResource) {
  ProblemBuilder builder = Queue(300, 2);
  builder.data().resources[0].capacity = 200;
  const Problem problem = builder.Build();
  const Feasibility found = Decide(problem, {.decisions = 20'000});
  ASSERT_EQ(found.verdict, Verdict::kFeasible);
  EXPECT_TRUE(IsTimetable(problem, found.starts));
}

TEST(FindTimetable, LooksOnlyAtTheActivitiesDurationsAndDatesAskedFor) {
  ProblemBuilder builder = Queue(3, 1);
  builder.AddLink(FinishOf(0), StartOf(2), 0.5);
  builder.AddLink(FinishOf(1), StartOf(0), 100);
  const Problem problem = builder.Build();
  const std::vector<int> activities = {2, 0};
  const std::vector<double> durations = {4, 1, 1};
  EXPECT_THAT(FindTimetable(problem, activities, durations, false, {}).starts, ElementsAre(4.5, 0));
  EXPECT_EQ(FindTimetable(problem, activities, durations, true, {}).verdict, Verdict::kInfeasible);
}

TEST(FindTimetable, GivesAnInstantToWhatCanTakeTime) {
  for (const double spread : {0.0, 1.0}) {
    ProblemBuilder builder;
    const int machine = builder.AddResource(1);
    const int run = builder.AddActivity(Fixed{4}, {{machine, 1}});
    const int check = builder.AddActivity(Normal{0, spread}, {{machine, 1}});
    builder.AddLink(StartOf(run), StartOf(check), 0, 3);
    EXPECT_EQ(Decide(builder.Build()).verdict,
              spread > 0 ? Verdict::kInfeasible : Verdict::kFeasible);
  }
}

TEST(FindTimetable, IsNotUpsetByAnEnormousMaximumLag) {
  ProblemBuilder builder = Queue(2, 1e15);
  builder.AddLink(StartOf(0), StartOf(1), 0, 1e15);
  EXPECT_THAT(Decide(builder.Build()).starts, ElementsAre(0, 1));
}

}  // namespace
}  // namespace ballast
