#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "core/conflict/explanation.h"
#include "core/wording/wording.h"
#include "tests/support/problem_builder.h"
#include "tests/support/tight_problems.h"
#include "tests/support/timetable_oracle.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

std::optional<Conflict> AnyConflict(const Problem& problem) {
  std::optional<Conflict> conflict = FindPlainConflict(problem);
  return conflict ? conflict : ProveInfeasible(problem, {});
}

std::vector<std::string> Remedies(const Problem& problem, const Conflict& conflict) {
  std::vector<std::string> texts;
  for (const auto& remedy : conflict.capacity_remedies)
    texts.push_back(DescribeRemedy(problem, remedy));
  for (const auto& remedy : conflict.lag_remedies) texts.push_back(DescribeRemedy(problem, remedy));
  return texts;
}

int AddChoice(ProblemBuilder& builder, std::vector<Mode> modes) {
  const int i = builder.AddActivity(Fixed{0});
  builder.data().activities[i].modes = std::move(modes);
  builder.data().activities[i].SetMode(0);
  return i;
}

Mode Way(std::string id, double duration, std::vector<Demand> demands) {
  return {std::move(id), Distribution(Fixed{duration}), std::move(demands)};
}

int AddBudget(ProblemData& data, int amount) {
  data.resources.push_back({.id = "N" + std::to_string(data.resources.size()),
                            .capacity = amount,
                            .is_consumable = true});
  return static_cast<int>(data.resources.size()) - 1;
}

// Gives up to three activities a second mode, longer or shorter, and makes both modes spend.
ProblemData WithChoices(ProblemData data, Random& random) {
  const int renewables = static_cast<int>(data.resources.size());
  for (int b = 0; b < 2; ++b) AddBudget(data, random.Between(2, 6));
  for (int k = 0; k < 3; ++k) {
    Activity& activity = random.Pick(data.activities);
    if (!activity.modes.empty()) continue;
    activity.modes = {{"1", activity.duration, activity.demands},
                      Way("2", activity.duration.nominal() * random.Between(1, 4) / 2,
                          {{random.Below(renewables), random.Between(1, 2)}})};
    for (Mode& mode : activity.modes) {
      mode.demands.push_back({renewables + random.Below(2), random.Below(4)});
    }
    activity.SetMode(random.Below(2));
  }
  return data;
}

TEST(Proofs, AgreeWithExhaustiveSearchOverModesBudgetsAndHolds) {
  Random random(12);
  int feasible = 0;
  int by_each_choice = 0;
  int by_budgets = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const Problem problem(WithChoices(
        trial % 2 == 0 ? RandomTightProblem(random) : RandomBlockingShop(random), random));
    const std::optional<Conflict> conflict = AnyConflict(problem);
    ASSERT_EQ(!conflict, HasTimetableInSomeModes(problem.data()))
        << trial << conflict.value_or(Conflict()).description;
    feasible += conflict ? 0 : 1;
    if (!conflict) continue;
    ASSERT_FALSE(HasTimetableInSomeModes(Isolate(problem.data(), *conflict)))
        << trial << conflict->description;
    for (const auto [resource, capacity] : conflict->capacity_remedies) {
      ProblemData data = Isolate(problem.data(), *conflict);
      data.resources[resource].capacity = capacity;
      // A conflict of demands alone says nothing of dates.
      if (conflict->description.find("no way to fit") == std::string::npos) {
        for (Activity& activity : data.activities)
          activity.latest_start = activity.latest_finish = {};
      }
      ASSERT_TRUE(HasTimetableInSomeModes(data)) << trial << conflict->description;
    }
    for (const auto [lag, value] : conflict->lag_remedies) {
      ASSERT_TRUE(HasTimetableInSomeModes(Isolate(WithLag(problem, lag, value), *conflict)))
          << trial << conflict->description;
    }
    by_each_choice += conflict->description.ends_with("was tried.") ? 1 : 0;
    by_budgets += conflict->description.find("modes for") != std::string::npos ? 1 : 0;
  }
  EXPECT_GT(feasible, 200);
  EXPECT_GT(by_each_choice, 30);
  EXPECT_GT(by_budgets, 3);
}

// Gives one activity a second mode, often on another calendar.
ProblemData WithChoiceOfShifts(ProblemData data, Random& random) {
  Activity& activity = random.Pick(data.activities);
  activity.modes = {{"1", activity.duration, activity.demands, activity.calendar},
                    Way("2", random.Below(4), {{0, random.Below(2)}})};
  activity.modes[1].calendar = random.Chance(0.5) ? activity.calendar : random.Between(kElapsed, 1);
  return data;
}

TEST(Proofs, NeverRefuteShiftWorkThatHasATimetable) {
  Random random(13);
  int feasible = 0;
  int refuted = 0;
  int remedies = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const ProblemData data = RandomShiftWork(random);
    const Problem problem(trial % 2 == 0 ? data : WithChoiceOfShifts(data, random));
    const std::optional<Conflict> conflict = AnyConflict(problem);
    ++(conflict ? refuted : feasible);
    if (!conflict) continue;
    ASSERT_FALSE(HasTimetableInWholeHours(problem.data())) << trial << conflict->description;
    for (const auto [lag, value] : conflict->lag_remedies) {
      if (problem.lags()[lag].kind != Lag::Kind::kLatestFinish || value > 16) continue;
      ASSERT_TRUE(HasTimetableInWholeHours(Isolate(WithLag(problem, lag, value), *conflict)))
          << trial << conflict->description;
      ++remedies;
    }
  }
  EXPECT_GT(feasible, 100);
  EXPECT_GT(refuted, 100);
  EXPECT_GT(remedies, 30);
}

TEST(FindPlainConflict, NamesABudgetThatNoChoiceKeeps) {
  ProblemBuilder builder;
  const int cash = AddBudget(builder.data(), 9);
  for (int i = 0; i < 2; ++i)
    AddChoice(builder, {Way("1", 1, {{cash, 8}}), Way("2", 3, {{cash, 5}})});
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_EQ(conflict.description, R"(Even in the modes that use least of it, the work of "A0" and )"
                                  R"("A1" uses up 10 of "N0", and there is only 9.)");
  EXPECT_THAT(Remedies(builder.Build(), conflict),
              ElementsAre(R"(Raise the capacity of "N0" by 1, to 10.)"));
  builder.data().resources[cash].capacity = 10;
  EXPECT_FALSE(AnyConflict(builder.Build()));
}

TEST(FindPlainConflict, NamesBudgetsThatFailOnlyTogether) {
  ProblemBuilder builder;
  const int cash = AddBudget(builder.data(), 45);
  const int steel = AddBudget(builder.data(), 44);
  for (int i = 0; i < 30; ++i)
    AddChoice(builder, {Way("1", 1, {{cash, 3}}), Way("2", 1, {{steel, 3}})});
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_THAT(conflict.description, HasSubstr(R"(within 45 of "N0" and 44 of "N1" at once)"));
  // With 44 of steel, 14 can use that and 16 need cash.
  EXPECT_THAT(Remedies(builder.Build(), conflict),
              ElementsAre(HasSubstr("to 48"), HasSubstr("to 45")));
}

TEST(FindPlainConflict, NamesAnActivityWithNoModeWithinCapacity) {
  ProblemBuilder builder;
  for (int r = 0; r < 2; ++r) builder.AddResource(1);
  AddChoice(builder, {Way("crane", 1, {{0, 2}}), Way("hand", 3, {{1, 4}})});
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_EQ(conflict.description,
            R"(No mode of "A0" is within capacity: "crane" needs 2 of "R0" (capacity 1); and )"
            R"("hand" needs 4 of "R1" (capacity 1).)");
  EXPECT_THAT(Remedies(builder.Build(), conflict),
              ElementsAre(HasSubstr("to 2"), HasSubstr("to 4")));
}

TEST(FindPlainConflict, CallsADeadlockOne) {
  ProblemBuilder builder;
  const int tank = builder.AddResource(1);
  const int fill = builder.AddActivity(Fixed{1}, {{tank, 1}});
  const int rinse = builder.AddActivity(Fixed{1}, {{tank, 1}});
  const int pack = builder.AddActivity(Fixed{1});
  builder.AddPrecedence(fill, rinse);
  builder.AddPrecedence(rinse, pack);
  builder.data().activities[fill].holds = {{tank, StartOf(pack)}};
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_THAT(conflict.activities, ElementsAre(fill, rinse, pack));
  EXPECT_THAT(conflict.description, HasSubstr(R"("A0" keeps "R0" until "A2" starts)"));
  EXPECT_THAT(conflict.description, HasSubstr("deadlock"));
  EXPECT_THAT(Remedies(builder.Build(), conflict),
              ElementsAre(R"(Raise the capacity of "R0" by 1, to 2.)"));
}

TEST(FindPlainConflict, DoesNotBlameAHoldForADemandAboveCapacity) {
  ProblemBuilder builder;
  const int fill = builder.AddActivity(Fixed{1}, {{builder.AddResource(1), 2}});
  builder.AddPrecedence(fill, builder.AddActivity(Fixed{1}));
  builder.data().activities[fill].holds = {{0, StartOf(1)}};
  EXPECT_THAT(FindPlainConflict(builder.Build()).value().description,
              testing::Not(HasSubstr("deadlock")));
}

// Two activities of 6 hours, on days of 08:00 to 16:00 from 1 March 2027, due at 10:00 on the 2nd.
ProblemBuilder LateSlab() {
  ProblemBuilder builder;
  builder.data().dating = {.start = 1'803'859'200, .unit_seconds = 3600};
  const int days = AddShift(builder.data(), 8, 16, 24);
  for (const char* name : {"Pour", "Float"}) {
    Activity& activity = builder.data().activities[builder.AddActivity(Fixed{6})];
    activity.name = name;
    activity.calendar = days;
  }
  builder.data().links[builder.AddLink(FinishOf(0), StartOf(1), 1)].calendar = days;
  builder.data().activities[1].latest_finish = 34;
  return builder;
}

TEST(FindPlainConflict, ProvesInWorkingTimeAndSpeaksInDates) {
  const Problem problem = LateSlab().Build();
  const Conflict conflict = FindPlainConflict(problem).value();
  EXPECT_TRUE(conflict.minimal);
  EXPECT_EQ(
      conflict.description,
      R"(The lags, dates and calendars of "A0" (Pour) and "A1" (Float) contradict each )"
      R"(other. "A1" must start at least 1 hour of working time after "A0" finishes; and "A1" )"
      R"(must finish by 2027-03-02 10:00. "A0" takes 6 hours of working time; and "A1" takes )"
      R"(6 hours of working time.)");
  EXPECT_THAT(Remedies(problem, conflict),
              ElementsAre(R"(Move the latest finish of "A1" (Float) to 2027-03-02 13:00.)"));
}

TEST(FindPlainConflict, FindsADateThatMixedCalendarsMiss) {
  ProblemBuilder builder = LateSlab();
  builder.data().activities[1].on_break = OnBreak::kAvoid;
  builder.data().activities[1].latest_finish = 37.5;
  const Conflict conflict = FindPlainConflict(builder.Build()).value();
  EXPECT_THAT(conflict.description, HasSubstr(R"("A1" cannot finish before 2027-03-02 14:00.)"));
  builder.data().activities[1].latest_finish = conflict.lag_remedies.at(0).value;
  EXPECT_FALSE(AnyConflict(builder.Build()));
}

TEST(ProveInfeasible, OffersNoRemedyThatOrdersWorkAgainstAForeseenLink) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  const int first = builder.AddActivity(Fixed{3}, {{machine, 1}});
  const int second = builder.AddActivity(Fixed{4}, {{machine, 1}});
  builder.data().links[builder.AddLink(StartOf(first), StartOf(second), -3, 1)].is_foreseen = true;
  const Problem problem = builder.Build();
  // A lead of 4 would make room for the second to go first, but it waits for the other's start.
  EXPECT_THAT(Remedies(problem, ProveInfeasible(problem, {}).value()),
              ElementsAre(R"(Raise the capacity of "R0" by 1, to 2.)",
                          R"(Raise the maximum lag from "A0" to "A1" by 2, to 3.)"));
}

TEST(FindPlainConflict, OffersNoSecondUnitOfAResourceWithChangeovers) {
  ProblemBuilder builder;
  builder.data().resources[builder.AddResource(1)].changeovers = Changeovers({}, 5, 0);
  AddChoice(builder, {Way("1", 1, {{0, 2}}), Way("2", 3, {{0, 4}})});
  EXPECT_THAT(FindPlainConflict(builder.Build()).value().capacity_remedies, IsEmpty());
}

TEST(ProveInfeasible, OffersNoRemedyThatAChangeoverCouldSpoil) {
  ProblemBuilder builder;
  builder.data().resources[builder.AddResource(1)].changeovers = Changeovers({}, 5, 0);
  for (int family = 0; family < 2; ++family) {
    Activity& activity = builder.data().activities[builder.AddActivity(Fixed{2}, {{0, 1}})];
    activity.family = family;
    activity.latest_finish = 3;
  }
  const Conflict conflict = ProveInfeasible(builder.Build(), {}).value();
  EXPECT_THAT(conflict.activities, ElementsAre(0, 1));
  EXPECT_THAT(conflict.lag_remedies, IsEmpty());
}

}  // namespace
}  // namespace ballast
