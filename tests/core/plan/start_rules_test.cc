#include "core/plan/start_rules.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "core/temporal/temporal_network.h"
#include "tests/support/controllability.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::UnorderedElementsAre;
using Kind = StartRule::Kind;

struct Derived {
  std::vector<Edge> edges;
  std::vector<Cover> covers;
  std::vector<StartRule> rules;
  bool consistent;
};

Derived DeriveInFull(const Problem& problem, std::vector<Edge> edges) {
  Derived derived{std::move(edges), FullCovers(problem)};
  derived.consistent = RuleDeriver(problem).Derive(derived.edges, derived.covers, derived.rules);
  return derived;
}

// Calls `check` on many small problems with a few random edges.
void ForRandomOrders(const std::function<void(const Problem&, const Derived&, Random&)>& check) {
  Random random(7);
  for (int trial = 0; trial < 1500 && !::testing::Test::HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const int count = random.Between(2, 6);
    const Problem problem(RandomBoundedProblem(count, random));
    std::vector<Edge> edges;
    for (int k = random.Below(3); k > 0; --k) {
      const int first = random.Below(count);
      const int second = (first + random.Between(1, count - 1)) % count;
      if (problem.can_take_time(first)) edges.push_back({first, second});
    }
    check(problem, DeriveInFull(problem, edges), random);
  }
}

TEST(StartRulesTest, HoldsAPourBackUntilTheFinishersWillBeFreeInTime) {
  ProblemBuilder builder;
  const int other_slab = builder.AddActivity(Uniform{6, 10});
  const int pour = builder.AddActivity(Uniform{3, 4});
  const int finish = builder.AddActivity(Fixed{2});
  builder.AddLink(FinishOf(pour), StartOf(finish), 0, 2);
  const Derived derived = DeriveInFull(builder.Build(), {{other_slab, finish}});

  // The crew is free by 10 at worst. The pour may end 2 before that, and takes at least 3.
  EXPECT_THAT(derived.rules,
              UnorderedElementsAre(StartRule{pour, other_slab, Kind::kAfterStart, 5},
                                   StartRule{finish, other_slab, Kind::kAfterFinish, 0},
                                   StartRule{finish, pour, Kind::kAfterFinish, 0}));
}

TEST(StartRulesTest, StopsWaitingWhenTheReferenceFinishesEarly) {
  ProblemBuilder builder;
  const int first = builder.AddActivity(Uniform{2, 10});
  const int held = builder.AddActivity(Fixed{1});
  const int last = builder.AddActivity(Fixed{1});
  builder.AddLink(StartOf(held), StartOf(last), 0, 3);
  const Derived derived = DeriveInFull(builder.Build(), {{first, last}});

  EXPECT_THAT(Execute(builder.Build(), derived.rules, std::vector{10.0, 1.0, 1.0}).starts,
              ElementsAre(0, 7, 10));
  EXPECT_THAT(Execute(builder.Build(), derived.rules, std::vector{4.0, 1.0, 1.0}).starts,
              ElementsAre(0, 4, 4));
}

TEST(StartRulesTest, KeepsANoWaitChainThatMustQueueForAMachine) {
  ProblemBuilder builder;
  for (int i = 0; i < 4; ++i) builder.AddActivity(Uniform{1, 3.0 + i});
  builder.AddLink(FinishOf(0), StartOf(1), 0, 0);
  builder.AddLink(FinishOf(1), StartOf(2), 0, 0);
  const Problem problem = builder.Build();
  const Derived derived = DeriveInFull(problem, {{3, 2}});

  Random random(1);
  for (const auto& durations : CornersAndInside(problem, random)) {
    EXPECT_THAT(MissedLags(problem, derived.rules, durations), IsEmpty());
  }
  // Activity 3 may take 6, and the chain may reach the machine after 2.
  EXPECT_EQ(Execute(builder.Build(), derived.rules, std::vector{1.0, 1.0, 1.0, 6.0}).starts[0], 4);
}

TEST(StartRulesTest, SharesTheRoomInACycleBySpread) {
  ProblemBuilder builder;
  builder.AddActivity(Normal{20, 1});
  builder.AddActivity(Normal{20, 2});
  builder.AddActivity(Fixed{1});
  builder.AddLink(StartOf(0), StartOf(2), 0, 43);
  const Derived derived = DeriveInFull(builder.Build(), {{0, 1}, {1, 2}});

  EXPECT_NEAR(derived.covers[0].longest, 21, 1e-9);
  EXPECT_NEAR(derived.covers[1].longest, 22, 1e-9);
}

// Rounding can leave a cycle just too long after it has been narrowed to fit.
TEST(StartRulesTest, FillsTheRoomInACycleWhoseSpreadsDifferVastly) {
  Random random(8);
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    ProblemBuilder builder;
    const int wide = builder.AddActivity(Uniform{0, random.Unit()});
    const int rarely_long = builder.AddActivity(Discrete{{0.2, 9}, {1, 1e-12}});
    builder.data().activities[rarely_long].latest_finish = 3;
    const Derived derived = DeriveInFull(builder.Build(), {{wide, rarely_long}});
    ASSERT_TRUE(derived.consistent);
    EXPECT_NEAR(derived.covers[wide].longest + derived.covers[rarely_long].longest, 3, 1e-9);
  }
}

TEST(StartRulesTest, KeepsATightLagAfterACoverThatDwarfsThePlan) {
  Random random(9);
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    ProblemBuilder builder;
    const int rarely_huge = builder.AddActivity(Discrete{{1, 1e9 * random.Unit()}, {1, 1e-12}});
    const int first = builder.AddActivity(Fixed{random.Unit()});
    const int second = builder.AddActivity(Uniform{0, random.Unit()});
    const int third = builder.AddActivity(Fixed{1});
    builder.AddPrecedence(rarely_huge, first);
    builder.AddLink(StartOf(first), StartOf(third), 0, 1.7);
    EXPECT_TRUE(DeriveInFull(builder.Build(), {{first, second}, {second, third}}).consistent);
  }
}

TEST(StartRulesTest, ActivitiesThatStartTogetherGetAcyclicRules) {
  ProblemBuilder builder;
  for (int i = 0; i < 3; ++i) builder.AddActivity(Normal{5, 1});
  builder.AddLink(StartOf(0), StartOf(1));
  builder.AddLink(StartOf(1), StartOf(0));
  const Derived derived = DeriveInFull(builder.Build(), {{2, 1}});

  EXPECT_THAT(Execute(builder.Build(), derived.rules, std::vector{1.0, 1.0, 50.0}).starts,
              ElementsAre(50, 50, 0));
}

TEST(StartRulesTest, FailsOnlyIfPlanningDurationsDoNotFit) {
  ForRandomOrders([](const Problem& problem, const Derived& derived, Random&) {
    ASSERT_EQ(derived.consistent,
              TemporalNetwork(problem).Reset(problem.planning_durations(), derived.edges));
  });
}

TEST(StartRulesTest, CoversEverythingExactlyWhenTheNetworkIsControllable) {
  int controllable = 0;
  int narrowed = 0;
  ForRandomOrders([&](const Problem& problem, const Derived& derived, Random&) {
    if (!derived.consistent) return;
    const bool expected = IsControllable(problem, derived.edges);
    ASSERT_EQ(CoversEverything(problem, derived.covers), expected);
    ++(expected ? controllable : narrowed);
  });
  EXPECT_GT(controllable, 200);
  EXPECT_GT(narrowed, 100);
}

TEST(StartRulesTest, MissesNoLagWithinTheCovers) {
  ForRandomOrders([](const Problem& problem, const Derived& derived, Random& random) {
    if (!derived.consistent) return;
    for (std::vector<double>& durations : CornersAndInside(problem, random)) {
      for (size_t i = 0; i < durations.size(); ++i) {
        durations[i] =
            std::clamp(durations[i], derived.covers[i].shortest, derived.covers[i].longest);
      }
      ASSERT_THAT(MissedLags(problem, derived.rules, durations), IsEmpty());
    }
  });
}

TEST(StartRulesTest, KeepsEdgesAndForwardLagsForAnyDurations) {
  ForRandomOrders([](const Problem& problem, const Derived& derived, Random& random) {
    for (int draw = 0; derived.consistent && draw < 10; ++draw) {
      std::vector<double> durations(problem.activity_count());
      for (int i = 0; i < problem.activity_count(); ++i) {
        if (problem.can_take_time(i) && random.Chance(0.7)) durations[i] = random.Uniform(0, 40);
      }
      const std::vector<double> starts = Execute(problem, derived.rules, durations).starts;
      for (const Edge& edge : derived.edges) {
        ASSERT_GE(starts[edge.successor],
                  starts[edge.predecessor] + durations[edge.predecessor] - 1e-9);
      }
      for (const Lag& lag : MissedLags(problem, derived.rules, durations)) {
        ASSERT_FALSE(lag.is_forward());
      }
    }
  });
}

TEST(StartRulesTest, ADurationChangesNoStartBeforeItCanBeSeenToDiffer) {
  ForRandomOrders([](const Problem& problem, const Derived& derived, Random& random) {
    if (!derived.consistent) return;
    std::vector<double> durations = CornersAndInside(problem, random).back();
    const std::vector<double> before = Execute(problem, derived.rules, durations).starts;
    const int changed = random.Below(problem.activity_count());
    const double seen_at = before[changed] + durations[changed];
    durations[changed] += random.Uniform(0, 5);
    const std::vector<double> after = Execute(problem, derived.rules, durations).starts;
    for (int i = 0; i < problem.activity_count(); ++i) {
      if (std::min(before[i], after[i]) < seen_at) {
        ASSERT_EQ(before[i], after[i]);
      }
    }
  });
}

TEST(StartRulesTest, AVeryLongProjectOnCalendarsForgivesNoMissedDate) {
  ProblemBuilder builder;
  builder.AddCalendar(Weekly({{0, 4}}));
  builder.AddActivity(Fixed{8});
  builder.AddActivity(Fixed{2.5e11});
  ProblemData& data = builder.data();
  data.activities[0].calendar = 0;  // It finishes at 28.
  data.activities[1].latest_start = 27;
  EXPECT_FALSE(DeriveInFull(Problem(data), {{0, 1}}).consistent);
  data.activities[1].latest_start = 28;
  EXPECT_TRUE(DeriveInFull(Problem(data), {{0, 1}}).consistent);
}

}  // namespace
}  // namespace ballast
