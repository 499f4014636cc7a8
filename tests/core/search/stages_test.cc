// Each stage of the search by itself, on a team that has only the first plan.

#include <gtest/gtest.h>

#include <utility>

#include "core/base/infinity.h"
#include "core/search/first_plan.h"
#include "core/search/recipe.h"
#include "core/search/stages/exact_descent.h"
#include "core/search/stages/job_moves.h"
#include "core/search/stages/list_moves.h"
#include "core/search/stages/plan_moves.h"
#include "core/search/stages/rebuild_moves.h"
#include "core/search/stages/swap_moves.h"
#include "core/search/stages/sweep_moves.h"
#include "core/search/stages/window_moves.h"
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
    Traits traits(problem);
    first_.emplace(FindFirstPlan(traits, settings_, {}));
    const Criteria criteria(traits, settings_);
    Reporter reporter({}, settings_.objective);
    const SearchContext context{traits, criteria, {}, reporter};
    Team team(context);
    team.goal().makespan = 0;
    Worker& leader = team.leader();
    leader.Offer(traits.problem().Modes(), first_->candidate.value().flow);
    const double before = leader.best_score().value;
    team.DraftFromBest();
    run(team);
    ExpectValid(leader.In(leader.best().plan.modes).traits(), leader.best().flow);
    return leader.best_score().value / before;
  }

  double After(const MovesMaker& make, Tuning::Cooling cooling, double steps, ProblemData data) {
    return ShareAfter(std::move(data), [&](Team& team) {
      team.Anneal(steps, {kInfinity, kInfinity}, make, cooling);
      EXPECT_EQ(team.iterations(), settings_.threads * steps);
    });
  }

  double AfterLists(ProblemData data) {
    const auto make = [&](Worker& worker, const Draft& draft) {
      return std::make_unique<ListMoves>(worker, draft.modes, first_.value().blocks,
                                         /*are_placed=*/false, /*padding=*/0);
    };
    return After(make, tuning_.lists.cooling, 500, std::move(data));
  }
  double AfterSweeps(ProblemData data) {
    const bool by_tardiness = settings_.objective == Objective::kTardiness;
    return After(MakeSweeps,
                 by_tardiness ? tuning_.sweeps.cooling_for_tardiness : tuning_.sweeps.cooling, 500,
                 std::move(data));
  }
  double AfterJobs(ProblemData data) {
    return After(MakerWith<JobMoves>(1), tuning_.jobs.cooling, 1000, std::move(data));
  }
  double AfterRebuilds(ProblemData data) {
    return After(MakerWith<RebuildMoves>(), tuning_.rebuilds.cooling, 1000, std::move(data));
  }
  double AfterPlans(ProblemData data) {
    return After(MakerWith<PlanMoves>(std::nullopt), tuning_.plans.cooling, 500, std::move(data));
  }

  static std::unique_ptr<Moves> MakeSweeps(Worker& worker, const Draft& draft) {
    const SearchContext& context = worker.context();
    return std::make_unique<SweepMoves>(
        worker, draft,
        DrawSoftModel(context.traits, context.loss().MakespanWeight(/*in_ties=*/false),
                      worker.best_score().makespan, worker.random()));
  }

  ProblemData Shop(double spread) { return RandomJobShop(8, 6, spread, random_); }

  const Tuning tuning_{};
  Random random_{1};
  SearchSettings settings_{.seed = 1};
  std::optional<FirstPlan> first_;
};

TEST_F(StageTest, ListsPackPoolsAndChooseModesWithinABudget) {
  EXPECT_LT(AfterLists(RandomProject(40, false, 0, random_)), 0.97);
  EXPECT_LT(AfterLists(WithBudget(WithSecondModes(RandomProject(40, false, 0, random_), random_))),
            0.9);
}

TEST_F(StageTest, SweepsImproveShopsWithChoicesChangeoversOrDueDates) {
  EXPECT_LT(AfterSweeps(Shop(0.3)), 0.97);
  EXPECT_LT(AfterSweeps(WithFamilies(WithSecondModes(Shop(0.3), random_), 40, random_)), 0.85);
  settings_.objective = Objective::kTardiness;
  EXPECT_LT(AfterSweeps(WithDueDates(Shop(0.3), 1.4, random_)), 0.7);
}

TEST_F(StageTest, RebuildsImproveUnderMaximumLagsOrHolds) {
  EXPECT_LT(AfterRebuilds(RandomProject(40, true, 0, random_)), 0.97);
  EXPECT_LT(AfterRebuilds(WithoutBuffers(Shop(0))), 0.9);
}

TEST_F(StageTest, SwapsImproveALargeShopWithChangeoversOrAlikeMachines) {
  const auto after_swaps = [&](ProblemData data, bool begins_afresh) {
    return After(MakerWith<SwapMoves>(begins_afresh), tuning_.swaps.cooling, 500, std::move(data));
  };
  ProblemData shop = RandomJobShop(30, 30, 0, random_);
  EXPECT_LT(after_swaps(shop, /*begins_afresh=*/true), 0.9);
  EXPECT_LT(after_swaps(WithFamilies(shop, 40, random_), /*begins_afresh=*/false), 0.85);
  shop = RandomJobShop(50, 20, 0, random_);
  for (Resource& machines : shop.resources) machines.capacity = 2;
  EXPECT_LT(after_swaps(shop, /*begins_afresh=*/false), 0.95);
}

TEST_F(StageTest, SwapsLeaveWorkUnderWayFirstOnItsMachine) {
  ProblemData shop = RandomJobShop(20, 20, 0, random_);
  // The job with the least to do would come last.
  for (int step = 0; step < 20; ++step) shop.activities[step].duration = Distribution(Fixed{1});
  shop.activities.front().latest_start = 0;
  ShareAfter(std::move(shop), [](Team& team) {
    SwapMoves moves(team.leader(), team.leader().draft(), /*begins_afresh=*/true);
    for (int sweep = 0; sweep < 20; ++sweep) moves.Step(/*temperature=*/20);
    Draft draft;
    moves.Save(draft);
    EXPECT_EQ(std::ranges::find(draft.flow, 0, &Handover::to)->from, kOrigin);
  });
}

TEST_F(StageTest, JobsImproveShopsWithoutBuffersOfAnySize) {
  EXPECT_LT(AfterJobs(WithoutBuffers(Shop(0.3))), 0.85);
  EXPECT_LT(AfterJobs(WithoutBuffers(WithFamilies(WithSecondModes(Shop(0), random_), 40, random_))),
            0.8);
  EXPECT_LT(AfterJobs(WithoutBuffers(RandomJobShop(150, 6, 0, random_))), 0.85);
}

TEST_F(StageTest, WindowsImproveALongProjectUnderMaximumLags) {
  EXPECT_LT(After(MakerWith<WindowMoves>(), tuning_.windows.cooling, 300,
                  RandomProject(150, true, 0, random_)),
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
    team.Anneal(100, {kInfinity, kInfinity}, MakeSweeps, Tuning().sweeps.cooling);
    const Flow best = team.leader().best().flow;
    team.Run([&](Worker& worker) { EXPECT_EQ(worker.best().flow, best); });
  });
}

TEST(RecipeTest, OnlyWhatItProvesSomethingForGetsTheExactDescent) {
  Random random(1);
  const auto descends = [](ProblemData data, Objective objective = Objective::kMakespan) {
    const Problem problem(std::move(data));
    return ExploringStages(Traits(problem), objective).back().method == Method::kExact;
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
