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

}  // namespace
}  // namespace ballast
