// Each stage of the search by itself, on a team that has only the first plan.

#include <gtest/gtest.h>

#include <utility>

#include "core/base/infinity.h"
#include "core/search/first_plan.h"
#include "core/search/recipe.h"
#include "core/search/stages/exact_descent.h"
#include "core/search/stages/flow_annealer.h"
#include "core/search/stages/list_annealer.h"
#include "core/search/stages/plan_annealer.h"
#include "core/search/stages/timetable_annealer.h"
#include "core/search/stages/window_annealer.h"
#include "core/search/team/team.h"
#include "tests/core/search/flows.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"

namespace ballast {
namespace {

class StageTest : public testing::Test {
 protected:
  // The best plan's objective after the stage, as a share of the first plan's.
  template <typename Run>
  double ShareAfter(ProblemData data, const Run& run) {
    const Problem problem(std::move(data));
    first_.emplace(FindFirstPlan(problem, settings_, {}));
    const Candidate& start = first_->candidate.value();
    const Yardstick yardstick(*start.traits, settings_);
    Reporter reporter({}, settings_.objective);
    const SearchContext context{*start.traits, yardstick, {}, reporter};
    Team team(context);
    team.goal().makespan = 0;
    team.leader().Offer(start.traits, start.flow);
    const double before = team.leader().best_score().value;
    team.DraftFromBest();
    run(team);
    ExpectValid(*team.leader().best().traits, team.leader().best().flow);
    return team.leader().best_score().value / before;
  }

  template <typename Make>
  double ShareAfterAnnealing(ProblemData data, double steps, const Make& make) {
    return ShareAfter(std::move(data), [&](Team& team) {
      team.Anneal(steps, {kInfinity, kInfinity}, make);
      EXPECT_EQ(team.iterations(), settings_.threads * steps);
    });
  }

  double AfterLists(ProblemData data) {
    return ShareAfterAnnealing(std::move(data), 500, [&](Worker& worker) {
      return ListAnnealer(worker, worker.draft().traits, first_.value().blocks, /*padding=*/0);
    });
  }
  double AfterFlows(ProblemData data) {
    return ShareAfterAnnealing(std::move(data), 500,
                               [](Worker& w) { return FlowAnnealer(w, 1, false); });
  }
  double AfterTimetables(ProblemData data) {
    return ShareAfterAnnealing(std::move(data), 1000,
                               [](Worker& w) { return TimetableAnnealer(w, 1); });
  }
  double AfterPlans(ProblemData data) {
    return ShareAfterAnnealing(std::move(data), 500,
                               [](Worker& w) { return PlanAnnealer(w, 1, false); });
  }

  ProblemData Shop(double spread) { return RandomJobShop(8, 6, spread, random_); }

  Random random_{1};
  SearchSettings settings_{.seed = 1};
  std::optional<FirstPlan> first_;
};

TEST_F(StageTest, ListsPackPoolsAndChooseModesWithinABudget) {
  EXPECT_LT(AfterLists(RandomProject(40, false, 0, random_)), 0.97);
  EXPECT_LT(AfterLists(WithBudget(WithSecondModes(RandomProject(40, false, 0, random_), random_))),
            0.9);
}

TEST_F(StageTest, FlowsImproveShopsWithChoicesChangeoversOrDueDates) {
  EXPECT_LT(AfterFlows(Shop(0.3)), 0.97);
  EXPECT_LT(AfterFlows(WithFamilies(WithSecondModes(Shop(0.3), random_), 40, random_)), 0.85);
  settings_.objective = Objective::kTardiness;
  EXPECT_LT(AfterFlows(WithDueDates(Shop(0.3), 1.4, random_)), 0.7);
}

TEST_F(StageTest, TimetablesImproveUnderMaximumLagsOrHolds) {
  EXPECT_LT(AfterTimetables(RandomProject(40, true, 0, random_)), 0.97);
  EXPECT_LT(AfterTimetables(WithoutBuffers(Shop(0))), 0.9);
}

TEST_F(StageTest, WindowsImproveALongProjectUnderMaximumLags) {
  EXPECT_LT(ShareAfterAnnealing(RandomProject(150, true, 0, random_), 300,
                                [](Worker& w) { return WindowAnnealer(w); }),
            0.97);
}

TEST_F(StageTest, PlansImproveUnderCalendarsOrWithModesThatHold) {
  EXPECT_LT(AfterPlans(OnShifts(Shop(0.3))), 0.95);
  EXPECT_LT(AfterPlans(WithoutBuffers(WithSecondModes(Shop(0.3), random_))), 0.95);
}

TEST_F(StageTest, TheExactDescentEndsWithAProof) {
  const auto descend = [](Team& team) {
    const double bound = DescendExactly(team.leader(), 1'000'000, {});
    EXPECT_EQ(bound, team.leader().best_score().makespan);
  };
  EXPECT_LT(ShareAfter(RandomJobShop(6, 5, 0, random_), descend), 1);
}

TEST_F(StageTest, ATeamOfSeveralEndsWithOneBestPlan) {
  settings_.threads = 3;
  ShareAfter(Shop(0.3), [](Team& team) {
    team.Anneal(100, {kInfinity, kInfinity}, [](Worker& w) { return FlowAnnealer(w, 1, false); });
    const Flow best = team.leader().best().flow;
    team.Run([&](Worker& worker) { EXPECT_EQ(worker.best().flow, best); });
  });
}

TEST(RecipeTest, OnlyWhatItProvesSomethingForGetsTheExactDescent) {
  Random random(1);
  const auto descends = [](ProblemData data, Objective objective = Objective::kMakespan) {
    const Problem problem(std::move(data));
    return ExploringStages(Traits(problem), objective).back().method == Stage::Method::kExact;
  };
  const ProblemData shop = RandomJobShop(3, 3, 0, random);
  EXPECT_TRUE(descends(shop));
  EXPECT_FALSE(descends(RandomJobShop(3, 3, 0.3, random)));
  EXPECT_FALSE(descends(WithSecondModes(shop, random)));
  EXPECT_FALSE(descends(OnShifts(shop)));
  EXPECT_FALSE(descends(WithDueDates(shop, 1, random), Objective::kTardiness));
}

}  // namespace
}  // namespace ballast
