#include "core/model/model.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/model/problem.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// One activity that is quick and certain on a lathe, or slow and uncertain by hand on day shifts.
Problem LatheOrHand() {
  ProblemBuilder builder;
  const int lathe = builder.AddResource(1);
  const int days = builder.AddCalendar(Weekly({{8, 16}}));
  Activity& activity = builder.data().activities[builder.AddActivity(Fixed{0})];
  activity.modes = {{"lathe", Distribution(Fixed{2}), {{lathe, 1}}},
                    {"hand", Distribution(Uniform{6, 10}), {}, days}};
  activity.SetMode(0);
  return builder.Build();
}

TEST(ModelTest, AChangeOfModeReachesEveryFigureAndLeavesTheOriginal) {
  const Problem original = LatheOrHand();
  Problem problem = original;
  const std::span<const double> durations = problem.planning_durations();
  problem.SetMode(0, 1);
  EXPECT_THAT(durations, ElementsAre(8));
  EXPECT_THAT(problem.Modes(), ElementsAre(1));
  EXPECT_THAT(problem.claims(0), IsEmpty());
  EXPECT_TRUE(problem.has_uncertainty());
  EXPECT_EQ(problem.timing().Start(0, 0), 8);
  EXPECT_EQ(problem.activity(0).duration.Max(), 10);
  EXPECT_THAT(original.planning_durations(), ElementsAre(2));

  problem.SetMode(0, 0);
  EXPECT_FALSE(problem.has_uncertainty());
  EXPECT_EQ(problem.timing().Start(0, 0), 0);
}

TEST(ModelTest, AllModesShareOneModelAndItsTolerance) {
  const Problem problem = LatheOrHand();
  EXPECT_EQ(&problem.InModes(std::array{1}).model(), &problem.model());
  ProblemData by_hand = problem.data();
  by_hand.activities[0].SetMode(1);
  EXPECT_EQ(Problem(by_hand).tolerance(), problem.tolerance());
}

TEST(ModelTest, ListsTheLagsAtEachEnd) {
  ProblemBuilder builder;
  const int pour = builder.AddActivity(Fixed{1});
  const int level = builder.AddActivity(Fixed{1});
  builder.AddLink(FinishOf(pour), StartOf(level), 0, 4);  // Lags 0 and 1.
  builder.data().activities[level].earliest_start = 3;    // Lag 2.
  const Model model(builder.data());
  EXPECT_THAT(model.lags_from(kOrigin), ElementsAre(2));
  EXPECT_THAT(model.lags_into(level), ElementsAre(0, 2));
  EXPECT_THAT(model.lags_from(level), ElementsAre(1));
  EXPECT_THAT(model.lags_into(kOrigin), IsEmpty());
}

}  // namespace
}  // namespace ballast
