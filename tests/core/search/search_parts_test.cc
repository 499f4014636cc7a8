#include <gtest/gtest.h>

#include <utility>

#include "core/base/infinity.h"
#include "core/search/flow/chainer.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/scoring/change_penalty.h"
#include "core/search/scoring/score.h"
#include "core/search/scoring/scorer.h"
#include "core/search/timetable/first_timetable.h"
#include "tests/core/search/flows.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"

namespace ballast {
namespace {

Blocks FirstBlocks(const Traits& traits) {
  return FindFirstTimetable(traits, {}, {}).blocks.value();
}

Flow Chained(const Traits& traits, const Timetable& timetable, Random& random) {
  Flow flow;
  Chainer(traits).Chain(timetable.starts, timetable.durations, {}, random, flow);
  return flow;
}

TEST(TraitsTest, FindsUnaryAndPlentifulResourcesFromTheDemands) {
  ProblemBuilder builder;
  const int crane = builder.AddResource(5);
  const int labour = builder.AddResource(9);
  for (const int units : {3, 3, 4}) builder.AddActivity(Fixed{1}, {{crane, units}, {labour, 3}});
  const Problem problem = builder.Build();
  const Traits traits(problem);
  EXPECT_TRUE(traits.is_unary(crane));
  ASSERT_EQ(traits.claims(0).size(), 1);
  EXPECT_EQ(traits.claims(0)[0].resource, crane);
}

TEST(BlockSchedulerTest, AnyPrioritiesGiveATimetableThatJustifyingDoesNotLengthen) {
  Random random(1);
  for (int trial = 0; trial < 60 && !HasFailure(); ++trial) {
    const Problem problem(RandomProject(20, trial % 2 == 0, /*spread=*/0, random));
    const Traits traits(problem);
    BlockScheduler scheduler = FirstBlocks(traits).Scheduler(traits);
    std::vector<double> times(scheduler.block_count());
    for (double& priority : times) priority = random.Unit();
    const double makespan = scheduler.Schedule(times).makespan;
    ExpectValid(traits, Chained(traits, scheduler.TimetableOf(times), random));
    const double justified = scheduler.Justify(times, makespan).makespan;
    const Flow flow = Chained(traits, scheduler.TimetableOf(times), random);
    ExpectValid(traits, flow);
    if (!problem.has_missable_lags()) {
      EXPECT_LE(justified, makespan + 1e-9);
    }
    // Chaining keeps the timetable, or lets it start earlier still.
    EXPECT_LE(Rebuilder(traits, {}).Makespan(flow, problem.planning_durations()), justified + 1e-9);
  }
}

TEST(RebuilderTest, WalksOnlyThroughValidFlows) {
  Random random(4);
  int changes = 0;
  for (int trial = 0; trial < 15 && !HasFailure(); ++trial) {
    const Problem problem(
        trial % 3 == 0 ? WithFamilies(WithoutBuffers(RandomJobShop(4, 4, 0, random)), 30, random)
                       : RandomProject(20, /*with_max_lags=*/true, /*spread=*/0, random));
    const Traits traits(problem);
    Flow flow = Chained(traits, FirstBlocks(traits).timetable, random);
    Rebuilder rebuilder(traits, {});
    TimedFlow timed;
    Neighbourhood part(problem.activity_count());
    for (int step = 0; step < 30; ++step) {
      ASSERT_TRUE(rebuilder.Time(flow, problem.planning_durations(), timed));
      part.Draw(traits, timed, std::nullopt, random);
      Flow next;
      if (!rebuilder.Rebuild(flow, part, problem.planning_durations(), kInfinity, random, next))
        continue;
      ExpectValid(traits, next);
      changes += next != std::exchange(flow, next) ? 1 : 0;
    }
  }
  EXPECT_GT(changes, 200);
}

TEST(BestScoreTest, RanksByTargetThenMissesThenMakespan) {
  const auto missing = [](double makespan, double misses) {
    return Score{.value = makespan, .expected_misses = misses, .meets_target = false};
  };
  BestScore best;
  EXPECT_TRUE(best.Offer(missing(10, 0.9)));
  EXPECT_TRUE(best.Offer(missing(20, 0.5)));
  EXPECT_TRUE(best.Offer(missing(15, 0.509)));
  EXPECT_FALSE(best.Offer(missing(12, 0.515)));  // Close to the best, but not to the least.
  EXPECT_TRUE(best.Offer({.value = 30}));
  EXPECT_FALSE(best.Offer(missing(1, 0.2)));
  EXPECT_FALSE(best.Offer({.value = 29.99, .surcharge = 0.001}));
}

TEST(ScorerTest, LagRiskBreaksATieButDoesNotOutweighAnEarlierDate) {
  ProblemBuilder builder;
  const int roof = builder.AddActivity(Fixed{100});
  const int pour = builder.AddActivity(Uniform{0, 10});
  builder.data().activities[pour].latest_finish = 10;
  const Problem problem = builder.Build();
  const SearchSettings settings{.lag_risk = 0.5};
  const Criteria criteria(Traits(problem), settings);
  Scorer scorer(problem, criteria);
  const auto cost = [&](double roof_start, double pour_start) {
    const Plan plan{.rules = {{roof, kOrigin, StartRule::Kind::kAfterStart, roof_start},
                              {pour, kOrigin, StartRule::Kind::kAfterStart, pour_start}}};
    return scorer.Decide(plan).cost();
  };
  EXPECT_LT(cost(0, 0), cost(0, 4));  // A lag risk of 0 against one of 0.4.
  EXPECT_LT(cost(0, 4), cost(0.1, 0));
}

TEST(ChangePenaltyTest, ChargesOnlyForEdgesAgainstTheEarlierOrder) {
  ProblemBuilder builder;
  for (int i = 0; i < 3; ++i) builder.AddActivity(Fixed{2});
  using Kind = StartRule::Kind;
  const Problem problem = builder.Build();
  const ChangePenalty change_penalty(
      problem, {.rules = {{1, 0, Kind::kAfterFinish, 0}, {2, 1, Kind::kAfterFinish, 0}}}, {}, {});
  const auto surcharge = [&](const std::vector<Edge>& edges) {
    return change_penalty.Surcharge(problem, {edges});
  };
  EXPECT_EQ(surcharge({{0, 1}, {0, 2}}), 0);
  EXPECT_GT(surcharge({{1, 0}, {0, 2}}), 0);
  EXPECT_GT(surcharge({{1, 0}, {2, 1}}), surcharge({{1, 0}, {0, 2}}));
}

TEST(ChangePenaltyTest, ChargesMostForWorkThatIsBookedSoonAndNothingForNewWork) {
  ProblemBuilder builder;
  for (int i = 0; i < 5; ++i) builder.AddActivity(Fixed{2});
  const Problem problem = builder.Build();
  SearchSettings settings{.prices_moves = true};
  for (int i = 0; i < 4; ++i) settings.bookings.push_back({i, 0, {2.0 * i, 2.0 * i + 2}});
  const ChangePenalty penalty(problem, {}, settings, {});
  EXPECT_EQ(penalty.Surcharge(problem, {{{4, 0}, {0, 1}, {3, 4}}}), 0);
  EXPECT_GT(penalty.Surcharge(problem, {{{3, 2}}}), 0);
  EXPECT_GT(penalty.Surcharge(problem, {{{1, 0}}}), 2 * penalty.Surcharge(problem, {{{3, 2}}}));
}

}  // namespace
}  // namespace ballast
