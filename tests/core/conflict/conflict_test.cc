#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/conflict/explanation.h"
#include "core/exact/subproblem.h"
#include "core/wording/wording.h"
#include "tests/support/problem_builder.h"
#include "tests/support/tight_problems.h"
#include "tests/support/timetable_oracle.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::SizeIs;

void ExpectMinimal(const Problem& problem, const Conflict& conflict) {
  EXPECT_TRUE(conflict.minimal);
  EXPECT_THAT(conflict.activities, Not(IsEmpty()));
  EXPECT_FALSE(HasTimetable(Isolate(problem.data(), conflict)));
  for (const auto parts : {&Conflict::activities, &Conflict::links, &Conflict::resources}) {
    for (const int part : conflict.*parts) {
      Conflict smaller = conflict;
      std::erase(smaller.*parts, part);
      EXPECT_TRUE(HasTimetable(Isolate(problem.data(), smaller))) << conflict.description;
    }
  }
}

void ExpectLeastRemedies(const Problem& problem, const Conflict& conflict) {
  EXPECT_EQ(conflict.capacity_remedies.size(), conflict.resources.size());
  for (const auto [resource, capacity] : conflict.capacity_remedies) {
    ProblemData data = Isolate(problem.data(), conflict);
    data.resources[resource].capacity = capacity;
    EXPECT_TRUE(HasTimetable(data)) << conflict.description;
    --data.resources[resource].capacity;
    EXPECT_FALSE(HasTimetable(data)) << conflict.description;
  }
  for (const auto [lag, value] : conflict.lag_remedies) {
    EXPECT_TRUE(HasTimetable(Isolate(WithLag(problem, lag, value), conflict)))
        << conflict.description;
    const Lag::Kind kind = problem.lags()[lag].kind;
    const bool is_floor = kind == Lag::Kind::kMinLag || kind == Lag::Kind::kEarliestStart;
    const double tighter = value + (is_floor ? 0.01 : -0.01);
    EXPECT_FALSE(HasTimetable(Isolate(WithLag(problem, lag, tighter), conflict)))
        << conflict.description;
  }
}

// A pour, and two jobs that must both start within an hour of it but need the same crew.
ProblemBuilder Slab() {
  ProblemBuilder builder;
  const int crew = builder.AddResource(3);
  const int crane = builder.AddResource(1);
  const int pour = builder.AddActivity(Fixed{2}, {{crane, 1}});
  const int screed = builder.AddActivity(Fixed{2.5}, {{crew, 2}});
  const int trowel = builder.AddActivity(Uniform{2, 4}, {{crew, 2}});
  builder.AddPrecedence(trowel, builder.AddActivity(Fixed{1}, {{crew, 3}, {crane, 1}}));
  builder.AddLink(FinishOf(pour), StartOf(screed), 0, 1);
  builder.AddLink(FinishOf(pour), StartOf(trowel), 0, 1);
  builder.data().links[2].id = "setting";
  return builder;
}

// Each activity follows the next one in the list at once.
ProblemBuilder NoWaitChain(int count) {
  ProblemBuilder builder;
  for (int i = 0; i < count; ++i) builder.AddActivity(Fixed{0.1});
  for (int i = 1; i < count; ++i) builder.AddLink(FinishOf(i), StartOf(i - 1), 0, 0);
  return builder;
}

TEST(ExplainConflict, GivesAMinimalConflictAndTheLeastRemedies) {
  Random random(4);
  int with_resources = 0;
  size_t lag_remedies = 0;
  for (int trial = 0; trial < 1600 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem(RandomTightProblem(random));
    if (HasTimetable(problem.data())) continue;
    const Conflict conflict = ExplainConflict(problem, AllActivities(problem), {});
    ExpectMinimal(problem, conflict);
    ExpectLeastRemedies(problem, conflict);
    with_resources += conflict.resources.empty() ? 0 : 1;
    lag_remedies += conflict.lag_remedies.size();
  }
  EXPECT_GT(with_resources, 80);
  EXPECT_GT(lag_remedies, 500);
}

TEST(ExplainConflict, StaysTrueAndSaysSoWhenTheBudgetRunsOut) {
  Random random(5);
  int cut_short = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Problem problem(RandomTightProblem(random));
    if (HasTimetable(problem.data())) continue;
    const Conflict conflict =
        ExplainConflict(problem, AllActivities(problem), {.decisions = trial % 20});
    EXPECT_FALSE(HasTimetable(Isolate(problem.data(), conflict))) << trial;
    EXPECT_EQ(conflict.description.find("Time ran out") == std::string::npos, conflict.minimal);
    if (conflict.minimal) ExpectMinimal(problem, conflict);
    cut_short += conflict.minimal ? 0 : 1;
  }
  EXPECT_GT(cut_short, 20);
}

TEST(ExplainConflict, SpeaksInTheUsersTerms) {
  const Problem problem = Slab().Build();
  const Conflict conflict = ExplainConflict(problem, AllActivities(problem), {});
  EXPECT_THAT(conflict.activities, ElementsAre(0, 1, 2));
  EXPECT_THAT(conflict.links, ElementsAre(1, 2));
  EXPECT_THAT(conflict.resources, ElementsAre(0));
  for (const char* phrase : {
           R"(no way to fit "A0", "A1" and "A2" within the capacity of "R0" (3))",
           R"("A2" must start at most 1 after "A0" finishes (link "setting"))",
           R"("A1" takes 2.5 and needs 2 of "R0")",
           R"(uncertain duration of "A2" at the mean; shorter ones might fit)",
       }) {
    EXPECT_THAT(conflict.description, HasSubstr(phrase));
  }
  EXPECT_EQ(DescribeRemedy(problem, conflict.capacity_remedies.at(0)),
            R"(Raise the capacity of "R0" by 1, to 4.)");
  EXPECT_EQ(DescribeRemedy(problem, conflict.lag_remedies.at(0)),
            R"(Raise the maximum lag from "A0" to "A1" by 2, to 3.)");
  EXPECT_EQ(DescribeRemedy(problem, conflict.lag_remedies.at(1)),
            R"(Raise the maximum lag from "A0" to "A2" (link "setting") by 1.5, to 2.5.)");
}

// The values that the remedies offer for two activities of 2, which are `wait` apart and must be
// over by `date`.
std::vector<double> RemediesForLateChain(double wait, double date) {
  ProblemBuilder builder;
  const int first = builder.AddActivity(Fixed{2});
  const int second = builder.AddActivity(Fixed{2});
  builder.AddLink(FinishOf(first), StartOf(second), wait);
  builder.data().activities[second].latest_finish = date;
  const Problem problem = builder.Build();
  const Conflict conflict = ExplainConflict(problem, AllActivities(problem), {});
  std::vector<double> values;
  for (const auto [lag, value] : conflict.lag_remedies) values.push_back(value);
  return values;
}

TEST(ExplainConflict, OffersAShorterWaitButNoOverlapWhileThereIsAnotherRemedy) {
  EXPECT_THAT(RemediesForLateChain(5, 7), ElementsAre(9, 3));
  EXPECT_THAT(RemediesForLateChain(0, 3), ElementsAre(4));
}

TEST(ExplainConflict, CallsALoopALoopAndOffersNoOverlapAsItsCure) {
  ProblemBuilder builder;
  const int first = builder.AddActivity(Fixed{2});
  const int second = builder.AddActivity(Fixed{2});
  builder.AddPrecedence(first, second);
  builder.AddPrecedence(second, first);
  const Problem problem = builder.Build();
  const Conflict conflict = ExplainConflict(problem, AllActivities(problem), {});
  EXPECT_THAT(conflict.description, HasSubstr(R"(The links of "A0" and "A1" form a loop)"));
  EXPECT_THAT(conflict.links, ElementsAre(0, 1));
  EXPECT_THAT(conflict.lag_remedies, IsEmpty());
}

TEST(FindPlainConflict, FindsExactlyTheConflictsOfLagsAlone) {
  Random random(6);
  int found = 0;
  for (int trial = 0; trial < 1000 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem(RandomTightProblem(random));
    ProblemData lags_alone = problem.data();
    for (Activity& activity : lags_alone.activities) activity.demands.clear();
    const std::optional<Conflict> conflict = FindPlainConflict(problem);
    ASSERT_EQ(conflict.has_value(), !HasTimetable(lags_alone));
    if (!conflict) continue;
    ExpectMinimal(problem, *conflict);
    ++found;
  }
  EXPECT_GT(found, 100);
}

TEST(FindPlainConflict, NamesADemandAboveCapacityUnlessItTakesNoTime) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(2);
  builder.AddActivity(Fixed{0}, {{crew, 9}});
  EXPECT_FALSE(FindPlainConflict(builder.Build()));

  const int lift = builder.AddActivity(Fixed{1}, {{crew, 5}});
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_THAT(conflict.activities, ElementsAre(lift));
  EXPECT_EQ(DescribeRemedy(builder.Build(), conflict.capacity_remedies.at(0)),
            R"(Raise the capacity of "R0" by 3, to 5.)");
  EXPECT_THAT(conflict.description, Not(HasSubstr("uncertain")));
}

TEST(FindPlainConflict, TellsATightDateFromAMissedOneAtTheEndOfALongChain) {
  ProblemBuilder builder = NoWaitChain(10'000);
  builder.data().activities[0].latest_finish = 1000;
  EXPECT_FALSE(FindPlainConflict(builder.Build()));

  builder.data().activities[0].latest_finish = 999.99;
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_THAT(conflict.activities, SizeIs(10'000));
  EXPECT_EQ(DescribeRemedy(builder.Build(), conflict.lag_remedies.at(0)),
            R"(Raise the latest finish of "A0" by 0.01, to 1000.)");
  EXPECT_LT(conflict.description.size(), 2000);
}

}  // namespace
}  // namespace ballast
