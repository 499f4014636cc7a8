#include "core/plan/order.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::SizeIs;

ProblemBuilder FourActivities() {
  ProblemBuilder builder;
  for (int i = 0; i < 4; ++i) builder.AddActivity(Fixed{2});
  return builder;
}

TEST(OrderTest, DropsEdgesThatOtherEdgesOrLinksImply) {
  ProblemBuilder builder = FourActivities();
  builder.AddPrecedence(2, 3);
  EXPECT_THAT(
      WithoutRedundantEdges(builder.Build(), {{0, 3}, {1, 2}, {0, 2}, {0, 1}, {2, 3}, {0, 1}}),
      ElementsAre(Edge{0, 1}, Edge{1, 2}));
}

TEST(OrderTest, AStartToStartLinkCarriesAnOrderOnButDoesNotBeginOne) {
  ProblemBuilder builder = FourActivities();
  builder.AddLink(StartOf(1), StartOf(2), 5);
  // Activity 1 may outlast its lag, so the edge from it is needed.
  EXPECT_THAT(WithoutRedundantEdges(builder.Build(), {{0, 1}, {0, 2}}), ElementsAre(Edge{0, 1}));
  EXPECT_THAT(WithoutRedundantEdges(builder.Build(), {{1, 2}}), ElementsAre(Edge{1, 2}));
}

TEST(OrderTest, KeepsOneOfTwoEdgesThatImplyEachOther) {
  ProblemBuilder builder = FourActivities();
  builder.AddLink(StartOf(1), StartOf(2));
  builder.AddLink(StartOf(2), StartOf(1));
  EXPECT_THAT(WithoutRedundantEdges(builder.Build(), {{0, 1}, {0, 2}}), SizeIs(1));
}

TEST(OrderTest, AnEdgeFromAStartFollowsFromOneFromTheFinishButNotTheOtherWayRound) {
  const Edge from_start{0, 1, End::kStart};
  EXPECT_THAT(WithoutRedundantEdges(FourActivities().Build(), {from_start, {0, 1}}),
              ElementsAre(Edge{0, 1}));
  EXPECT_THAT(WithoutRedundantEdges(FourActivities().Build(), {from_start, {1, 2}, {0, 2}}),
              ElementsAre(from_start, Edge{0, 2}, Edge{1, 2}));
}

TEST(OrderTest, TheEndOfAHoldAtAMilestoneKeepsItsEdge) {
  ProblemBuilder builder = FourActivities();
  const int milestone = builder.AddActivity(Fixed{0});
  builder.data().activities[0].holds = {{builder.AddResource(1), FinishOf(milestone)}};
  builder.AddLink(StartOf(milestone), StartOf(1));
  EXPECT_THAT(WithoutRedundantEdges(builder.Build(), {{milestone, 1}}), SizeIs(1));
}

}  // namespace
}  // namespace ballast
