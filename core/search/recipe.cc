#include "core/search/recipe.h"

#include <algorithm>
#include <cmath>

#include "core/search/stages/exact_descent.h"
#include "core/search/stages/window_annealer.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

using enum Stage::Method;

constexpr Tuning::Recipes kRecipes = kTuning.recipes;

// Sweeps see these only roughly, so plans need more of the time.
constexpr Features kBlurredInSweeps = kCalendars;

Stage StageOf(Stage::Method method, Tuning::Allowance allowance, const Traits& traits) {
  const double count = traits.problem().activity_count();
  const double step_unit = count * count / kRecipes.small_problem;
  return {method, allowance.steps * step_unit, allowance.share, allowance.heat};
}

// Only the last stage prices every choice of modes, and durations that move together. On a tiny
// problem it would get next to no steps.
Stage AsLastStage(Stage stage, const Traits& traits) {
  const ProblemData& data = traits.problem().data();
  if (traits.problem().uses(kChoices) || !data.correlations.empty() || !data.risk_events.empty())
    stage.steps = std::max(stage.steps, kRecipes.least_finish_steps_if_blind);
  return stage;
}

bool IsLoose(const Traits& traits) { return traits.tied_share() < kRecipes.most_tied_if_loose; }

// Whether a timetable's makespan in fixed modes falls short of the objective.
bool NeedsPlans(const Traits& traits, Objective objective) {
  return traits.is_uncertain() || objective != Objective::kMakespan ||
         traits.problem().uses(kChoices);
}

// The stages that shorten a timetable under all the lags.
std::vector<Stage> TimetableStages(const Traits& traits, bool needs_plans) {
  const Problem& problem = traits.problem();
  std::vector<Stage> stages = {StageOf(kLists, kRecipes.tied_lists, traits)};
  if (!problem.uses(kBeyondWindows)) {
    // Windows do all that lists do, except to choose modes.
    if (!problem.uses(kChoices)) stages = {StageOf(kLists, kRecipes.lists_before_windows, traits)};
    stages.push_back(StageOf(kWindows, kRecipes.windows, traits));
  }
  // Only the last stage can change the modes of tied activities.
  const bool is_long = problem.uses(kHolds) && !problem.uses(kChoices);
  stages.push_back(StageOf(kTimetables,
                           !needs_plans ? kRecipes.tied_timetables_alone
                           : is_long    ? kRecipes.held_timetables
                                        : kRecipes.tied_timetables,
                           traits));
  return stages;
}

std::vector<Stage> ExploringTied(const Traits& traits, Objective objective) {
  const bool needs_plans = NeedsPlans(traits, objective);
  std::vector<Stage> stages = objective == Objective::kMakespan
                                  ? TimetableStages(traits, needs_plans)
                                  : std::vector{StageOf(kLists, kRecipes.tied_lists, traits)};
  if (!needs_plans) return stages;
  if (traits.can_miss_lags() && traits.problem().activity_count() >= kRecipes.least_to_loosen)
    stages.push_back(StageOf(kLoosening, kRecipes.loosening, traits));
  // Steps on plans are dear, and on a large problem too few to rebuild much.
  const double smallness =
      std::min(1.0, kRecipes.small_problem / traits.problem().activity_count());
  Tuning::Allowance plans = kRecipes.tied_plans;
  plans.steps *= smallness;
  plans.heat *= std::sqrt(smallness);
  stages.push_back(AsLastStage(StageOf(kPlans, plans, traits), traits));
  return stages;
}

std::vector<Stage> ExploringLoose(const Traits& traits, Objective objective) {
  const bool needs_plans = NeedsPlans(traits, objective);
  Tuning::Allowance lists = traits.is_uncertain()             ? kRecipes.lists
                            : traits.problem().uses(kChoices) ? kRecipes.lists_with_choices
                                                              : kRecipes.lists_if_certain;
  Tuning::Allowance flows = kRecipes.flows;
  if (traits.is_shop()) {
    lists = kRecipes.shop_lists;
    flows.heat = 1;
  }
  if (objective == Objective::kTardiness) flows.steps = kRecipes.flow_steps_for_tardiness;
  Tuning::Allowance finish = kRecipes.finish;
  if (!traits.is_unconstrained() || traits.problem().uses(kBlurredInSweeps)) {
    flows.share = kRecipes.flow_share_if_blind;
    finish = kRecipes.finish_if_blind;
  }
  if (!needs_plans) finish.share = kRecipes.finish_share_before_exact;
  return {StageOf(kLists, lists, traits), StageOf(kFlows, flows, traits),
          AsLastStage(StageOf(needs_plans ? kPlans : kTimetables, finish, traits), traits)};
}

}  // namespace

double FirstPadding(const Traits& traits) {
  constexpr Tuning::FirstPlan kFirst = kTuning.first_plan;
  const double size = traits.problem().activity_count() / kFirst.size_for_one_spread;
  return std::clamp(std::sqrt(size), 1.0, kFirst.padding);
}

std::vector<Stage> ExploringStages(const Traits& traits, Objective objective) {
  std::vector<Stage> stages =
      IsLoose(traits) ? ExploringLoose(traits, objective) : ExploringTied(traits, objective);
  if (!NeedsPlans(traits, objective) && !traits.problem().uses(kBeyondExactDescent)) {
    stages.push_back({kExact, kRecipes.exact_decisions, 1});
  }
  return stages;
}

std::vector<Stage> RefiningStages(const Traits& traits, Objective objective) {
  Stage finish =
      StageOf(NeedsPlans(traits, objective) ? kPlans : kTimetables, kRecipes.refining, traits);
  if (traits.is_unconstrained()) finish.heat = kRecipes.refining_heat_if_free;
  if (!IsLoose(traits) || traits.contenders().empty()) return {finish};
  return {StageOf(kFlows, kRecipes.refining_flows, traits), finish};
}

std::vector<Stage> TieBreakingStages(const Traits& traits) {
  std::vector<Stage> stages;
  if (IsLoose(traits)) stages.push_back(StageOf(kFlows, kRecipes.tie_flows, traits));
  stages.push_back(StageOf(kPlans, kRecipes.tie_plans, traits));
  for (Stage& stage : stages) {
    stage.steps = std::max(stage.steps, kRecipes.least_tie_steps);
    stage.breaks_ties = true;
  }
  return stages;
}

}  // namespace ballast
