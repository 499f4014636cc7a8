#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <vector>

#include "core/paper/chaining.h"
#include "core/paper/decoder.h"
#include "core/paper/ordering_generation.h"
#include "core/paper/precedence.h"
#include "core/paper/start_windows.h"
#include "tests/support/problem_builder.h"

namespace ballast::paper {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Method = PaperSettings::Chaining;
using Edges = std::vector<Edge>;

// Activities of length 1 with these demands on one resource.
ProblemBuilder OneResource(int capacity, const std::vector<int>& demands) {
  ProblemBuilder builder;
  const int resource = builder.AddResource(capacity);
  for (const int units : demands) builder.AddActivity(Fixed{1}, {{resource, units}});
  return builder;
}

TEST(PrecedenceTest, OrdersByLagsThatAreNotNegativeAndBreaksTies) {
  ProblemBuilder builder = OneResource(1, {0, 0, 0, 0, 0});
  builder.AddPrecedence(0, 1);
  builder.AddLink(StartOf(1), StartOf(2), 0, 0);
  builder.AddLink(StartOf(3), StartOf(4), -1);
  const Precedence precedence(builder.Build());
  EXPECT_TRUE(precedence.Precedes(0, 1));
  EXPECT_NE(precedence.Precedes(1, 2), precedence.Precedes(2, 1));
  EXPECT_FALSE(precedence.Precedes(3, 4));
}

TEST(PrecedenceTest, RefusesAnEdgeThatWouldCloseACycle) {
  Precedence precedence(OneResource(1, {0, 0, 0}).Build());
  precedence.Add({2, 1});
  precedence.Add({1, 0});
  precedence.Add({0, 2});
  EXPECT_THAT(precedence.Conform(std::vector{0, 1, 2}), ElementsAre(2, 1, 0));
}

TEST(PrecedenceTest, MovesChangeTheListButKeepTheOrder) {
  Random random(1);
  const Precedence precedence(Problem(RandomJobShop(10, 8, 0, random)));
  ActivityList list = precedence.RandomList(random);
  std::set<ActivityList> seen;
  for (int move = 0; move < 200; ++move) {
    if (move % 2 == 0) {
      precedence.SwapTwo(list, random);
    } else {
      precedence.ShiftAhead(random.Pick(list), list, random);
    }
    ASSERT_EQ(precedence.Conform(list), list);
    seen.insert(list);
  }
  EXPECT_GT(seen.size(), 180);
}

TEST(StartWindowsTest, FixingAStartNarrowsOthersThroughMinimumAndMaximumLags) {
  ProblemBuilder builder = OneResource(1, {0, 0, 0});
  builder.AddLink(FinishOf(0), StartOf(1), 2, 4);
  builder.AddLink(StartOf(1), FinishOf(2), 3, 3);
  builder.data().activities[2].latest_finish = 30;
  const Problem problem = builder.Build();
  StartWindows windows = StartWindows::Create(problem, problem.nominal_durations(), {}, {}).value();
  EXPECT_EQ(windows.latest(0), 30 - 3 - 2 - 1);

  ASSERT_TRUE(windows.Fix(2, 12, {}));
  EXPECT_EQ(windows.earliest(0), 10 - 4 - 1);
  EXPECT_EQ(windows.latest(0), 10 - 2 - 1);

  windows.Reset();
  EXPECT_EQ(windows.earliest(0), 0);
}

TEST(StartWindowsTest, RefusesAnEdgeThatAMaximumLagLeavesNoRoomFor) {
  ProblemBuilder builder = OneResource(1, {0, 0});
  builder.AddLink(StartOf(0), StartOf(1), 0, 0.5);
  const Problem problem = builder.Build();
  EXPECT_FALSE(StartWindows::Create(problem, problem.nominal_durations(), Edges{{0, 1}}, {}));
}

TEST(DecoderTest, FitsActivitiesBackToBackAtTimesThatRoundBadly) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  for (const double length : {0.1, 0.7, 0.2}) builder.AddActivity(Fixed{length}, {{machine, 1}});
  builder.AddLink(FinishOf(0), StartOf(2), 0.7, 0.7);
  builder.AddPrecedence(0, 1);
  builder.AddPrecedence(1, 2);
  const Problem problem = builder.Build();
  Decoder decoder = Decoder::Create(problem, Precedence(problem), {}, {}).value();
  Random random(1);
  std::set<double> first_starts;
  for (int run = 0; run < 100; ++run) {
    ASSERT_EQ(decoder.Decode(std::vector{0, 1, 2}, random, {}), std::nullopt);
    EXPECT_NEAR(decoder.starts()[2] - decoder.starts()[0], 0.8, 1e-12);
    first_starts.insert(decoder.starts()[0]);
  }
  EXPECT_GT(first_starts.size(), 20);
}

TEST(DecoderTest, NamesTheFirstActivityThatDoesNotFit) {
  ProblemBuilder builder = OneResource(1, {1, 1, 1});
  builder.AddLink(StartOf(0), StartOf(1), 0, 0.5);
  const Problem problem = builder.Build();
  Random random(1);
  EXPECT_EQ(Decoder::Create(problem, Precedence(problem), {}, {})
                ->Decode(std::vector{0, 1, 2}, random, {}),
            1);
}

// The different results of chaining a timetable many times.
std::set<Edges> Chainings(const ProblemBuilder& builder, Method method,
                          const std::vector<double>& starts, const Edges& settled_orders = {}) {
  const Problem problem = builder.Build();
  const Precedence stated(problem);
  Precedence settled = stated;
  for (const Edge order : settled_orders) settled.Add(order);
  Chainer chainer(problem, method, stated, settled);
  Random random(1);
  std::set<Edges> results;
  for (int run = 0; run < 100; ++run) {
    Edges edges;
    if (chainer.Chain(starts, random, {}, edges)) results.insert(edges);
  }
  return results;
}

TEST(ChainingTest, OnlyBasicChainingTiesAnActivityToMorePredecessorsThanItNeeds) {
  const ProblemBuilder builder = OneResource(4, {2, 2, 2});
  EXPECT_THAT(Chainings(builder, Method::kBasic, {0, 0, 1}),
              ElementsAre(Edges{{0, 2}}, Edges{{0, 2}, {1, 2}}, Edges{{1, 2}}));
  EXPECT_THAT(Chainings(builder, Method::kFlexible, {0, 0, 1}),
              ElementsAre(Edges{{0, 2}}, Edges{{1, 2}}));
}

TEST(ChainingTest, FlexibleChainingPrefersAStatedPredecessor) {
  ProblemBuilder builder = OneResource(2, {1, 1, 1});
  builder.AddPrecedence(1, 2);
  EXPECT_THAT(Chainings(builder, Method::kFlexible, {0, 0, 1}), ElementsAre(Edges{{1, 2}}));
}

TEST(ChainingTest, FeedbackPrefersAStatedPredecessorThenASettledOneThenTheFirstFree) {
  ProblemBuilder builder = OneResource(3, {1, 1, 1, 1});
  const std::vector<double> starts = {0.2, 0, 0.4, 2};
  EXPECT_THAT(Chainings(builder, Method::kFeedback, starts), ElementsAre(Edges{{1, 3}}));
  EXPECT_THAT(Chainings(builder, Method::kFeedback, starts, {{0, 3}}), ElementsAre(Edges{{0, 3}}));
  builder.AddPrecedence(2, 3);
  EXPECT_THAT(Chainings(builder, Method::kFeedback, starts, {{0, 3}}), ElementsAre(Edges{{2, 3}}));
}

TEST(ChainingTest, EveryMethodCopesWithAHugeCapacityAndRefusesAnOverload) {
  const ProblemBuilder builder = OneResource(2'000'000'000, {1'200'000'000, 1'200'000'000});
  for (const Method method : {Method::kBasic, Method::kFlexible, Method::kFeedback}) {
    EXPECT_THAT(Chainings(builder, method, {0, 1}), ElementsAre(Edges{{0, 1}}));
    EXPECT_THAT(Chainings(builder, method, {0, 0.5}), IsEmpty());
  }
}

TEST(OrderingGenerationTest, SelectsUnrelatedPairsThatOverloadAResource) {
  ProblemBuilder builder = OneResource(4, {3, 2, 2, 0});
  builder.AddPrecedence(0, 3);
  builder.AddLink(StartOf(3), StartOf(2), -5);
  const Problem problem = builder.Build();
  EXPECT_THAT(SelectPairs(problem, {}), ElementsAre(Edge{0, 1}));
}

Edges OrdersFor(const Problem& problem, const PaperSettings& settings = {}) {
  const Precedence precedence(problem);
  Chainer chainer(problem, settings.chaining, precedence, precedence);
  OrderScorer scorer(problem, settings.fitness, 0.1);
  const auto score = [&](Decoder& decoder, const ActivityList& list, Random& random) {
    Plan plan;
    const bool chained = !decoder.Decode(list, random, {}) &&
                         chainer.Chain(decoder.starts(), random, {}, plan.edges);
    return chained ? scorer.Score(plan) : std::nullopt;
  };
  Random random(1);
  return GenerateOrders(problem, precedence, SelectPairs(problem, {}), settings, score, random, {});
}

TEST(OrderingGenerationTest, PutsTheActivityWithTheLongerTailFirst) {
  ProblemBuilder builder = OneResource(1, {1, 1});
  builder.AddPrecedence(1, builder.AddActivity(Normal{10, 1}));
  EXPECT_THAT(OrdersFor(builder.Build()), ElementsAre(Edge{1, 0}));
  EXPECT_THAT(OrdersFor(builder.Build(), {.index_parameter = 1}), IsEmpty());
}

TEST(OrderingGenerationTest, LeavesAPairOpenIfItsOrderDoesNotMatter) {
  EXPECT_THAT(OrdersFor(OneResource(1, {1, 1}).Build()), IsEmpty());
}

TEST(OrderingGenerationTest, SettlesAPairThatADateAllowsOneWayOnly) {
  ProblemBuilder builder = OneResource(1, {1, 1});
  builder.data().activities[1].latest_start = 0.5;
  EXPECT_THAT(OrdersFor(builder.Build()), ElementsAre(Edge{1, 0}));
}

}  // namespace
}  // namespace ballast::paper
