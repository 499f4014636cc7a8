#include "core/replan/plan_feed.h"

#include <gmock/gmock.h>

#include <vector>

#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr double kMuchLater = 1e6;

class PlanFeedTest : public testing::Test {
 protected:
  static Problem ThreeActivities() {
    ProblemBuilder builder;
    for (int i = 0; i < 3; ++i) builder.AddActivity(Fixed{1});
    return builder.Build();
  }

  void Improve(double time, const Plan& plan) { feed.Observe(time, &plan); }

  const Problem problem = ThreeActivities();
  std::vector<std::vector<Edge>> heard;
  PlanFeed feed{problem, [this](const Plan& plan) { heard.push_back(plan.edges); }, /*start=*/0};
};

TEST_F(PlanFeedTest, TheFirstPlanComesAtOnceWithoutItsRedundantEdges) {
  Improve(0, {.edges = {{0, 1}, {1, 2}, {0, 2}}});
  EXPECT_THAT(heard, ElementsAre(ElementsAre(Edge{0, 1}, Edge{1, 2})));
}

TEST_F(PlanFeedTest, OfPlansInQuickSuccessionOnlyTheLastFollowsAndOnlyOnce) {
  Improve(0, {.edges = {{0, 1}}});
  Improve(0.05, {.edges = {{1, 2}}});
  Improve(0.1, {.edges = {{2, 0}}});
  feed.Observe(kMuchLater, nullptr);
  feed.Observe(2 * kMuchLater, nullptr);
  EXPECT_THAT(heard, ElementsAre(ElementsAre(Edge{0, 1}), ElementsAre(Edge{2, 0})));
}

TEST_F(PlanFeedTest, ALargeFirstPlanWaitsUntilTheSearchHasHadItsShare) {
  Improve(0.1, {.rules = std::vector(100'000, RuleFor(Edge{0, 1}))});
  EXPECT_THAT(heard, IsEmpty());
  feed.Observe(kMuchLater, nullptr);
  EXPECT_EQ(heard.size(), 1);
}

}  // namespace
}  // namespace ballast
