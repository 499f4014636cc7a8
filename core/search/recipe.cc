#include "core/search/recipe.h"

#include <algorithm>
#include <cmath>

#include "core/search/schedule/schedule.h"
#include "core/search/stages/exact_descent.h"
#include "core/search/stages/swap_moves.h"
#include "core/search/stages/window_moves.h"

namespace ballast {
namespace {

using enum Method;

class Recipe {
 public:
  Recipe(const Traits& traits, Objective objective)
      : traits_(traits),
        problem_(traits.problem()),
        tuning_(traits.tuning()),
        recipes_(tuning_.recipes),
        is_for_makespan_(objective == Objective::kMakespan) {}

  std::vector<Stage> Exploring() const {
    std::vector<Stage> stages = {StageOf(kLists, ListsAllowance())};
    if (IsLoose()) {
      stages.push_back(StageOf(Sweeps(), SweepsAllowance()));
      stages.back().begins_afresh = true;
    } else if (MovesJobs()) {
      stages.push_back(StageOf(kJobs, recipes_.jobs));
      if (IsRough()) stages.back().share = recipes_.jobs_share_if_rough;
    } else if (MovesWindows()) {
      stages.push_back(StageOf(kWindows, recipes_.windows));
    }
    if (Rebuilds()) stages.push_back(StageOf(kRebuilds, recipes_.rebuilds));
    stages.push_back(StageOf(kPlans, PlansAllowance()));
    // Only this stage prices every choice of modes, and durations that move together. On a tiny
    // problem it would get next to no steps.
    stages.back().steps = std::max(stages.back().steps, LeastPlanSteps());
    if (IsTimetabling() && !problem_.uses(kBeyondExactDescent)) {
      stages.back().share = recipes_.share_before_exact;
      stages.push_back({kExact, recipes_.exact_decisions, 1});
    }
    return stages;
  }

  std::vector<Stage> Refining() const {
    std::vector<Stage> stages;
    if (MovesJobs()) {
      stages.push_back(StageOf(kJobs, recipes_.refining_sweeps));
    } else if (IsLoose() && !traits_.contenders().empty()) {
      stages.push_back(StageOf(Sweeps(), recipes_.refining_sweeps));
    }
    Tuning::Allowance plans = recipes_.refining_plans;
    if (traits_.is_unconstrained()) plans.heat = recipes_.refining_heat_if_free;
    stages.push_back(StageOf(kPlans, plans));
    return stages;
  }

  std::vector<Stage> BreakingTies() const {
    std::vector<Stage> stages;
    if (IsLoose()) stages.push_back(StageOf(kSweeps, recipes_.tie_sweeps));
    stages.push_back(StageOf(kPlans, recipes_.tie_plans));
    for (Stage& stage : stages) {
      stage.steps = std::max(stage.steps, recipes_.least_tie_steps);
      stage.breaks_ties = true;
    }
    return stages;
  }

 private:
  bool IsLoose() const { return traits_.ties().share() < recipes_.most_tied_if_loose; }

  // Whether the makespan of a timetable in fixed modes is all that counts.
  bool IsTimetabling() const {
    return is_for_makespan_ && !traits_.is_uncertain() && !problem_.uses(kChoices);
  }

  // Whether holds are what ties the activities, so that a `Schedule` sees nearly all that counts.
  bool MovesJobs() const {
    return is_for_makespan_ && problem_.uses(kHolds) && tuning_.skipped != kJobs && !IsLoose() &&
           !traits_.contenders().empty() &&
           traits_.ties().missable_share() < recipes_.most_tied_if_loose &&
           Schedule::Suits(traits_);
  }

  bool MovesWindows() const { return is_for_makespan_ && !problem_.uses(kBeyondWindows); }

  bool Rebuilds() const {
    return is_for_makespan_ && !IsLoose() && !MovesJobs() &&
           problem_.activity_count() <= recipes_.most_to_rebuild;
  }

  // Soft costs lose their edge as a shop grows, since their sums must stay within a double's range.
  Method Sweeps() const {
    return is_for_makespan_ && problem_.activity_count() >= recipes_.least_to_swap &&
                   tuning_.skipped != kSwaps && SwapMoves::Suits(traits_)
               ? kSwaps
               : kSweeps;
  }

  // Whether the stage before the plans misses something that counts.
  bool IsRough() const {
    if (problem_.uses(kCalendars) || problem_.has_missable_lags()) return true;
    return IsLoose() && problem_.uses(kHolds);
  }

  Tuning::Allowance ListsAllowance() const {
    if (MovesJobs() || (IsLoose() && traits_.is_shop())) return recipes_.first_lists;
    if (!IsLoose()) {
      // Windows do all that lists do, except to choose modes.
      return MovesWindows() && !problem_.uses(kChoices) ? recipes_.first_lists
                                                        : recipes_.tied_lists;
    }
    if (traits_.is_uncertain()) return recipes_.lists;
    return problem_.uses(kChoices) ? recipes_.lists_with_choices : recipes_.lists_if_certain;
  }

  Tuning::Allowance SweepsAllowance() const {
    Tuning::Allowance sweeps = recipes_.sweeps;
    if (traits_.is_shop()) sweeps.heat = 1;
    if (!is_for_makespan_) sweeps.steps = recipes_.sweep_steps_for_tardiness;
    if (IsRough()) sweeps.share = recipes_.share_if_rough;
    return sweeps;
  }

  Tuning::Allowance PlansAllowance() const {
    if (MovesJobs() || IsLoose()) return IsRough() ? recipes_.plans_if_rough : recipes_.plans;
    // Simulated steps are dear, and on a large problem too few to rebuild much.
    const double smallness = traits_.is_uncertain()
                                 ? std::min(1.0, recipes_.small_problem / problem_.activity_count())
                                 : 1;
    Tuning::Allowance plans = recipes_.tied_plans;
    plans.steps *= smallness;
    plans.heat *= std::sqrt(smallness);
    return plans;
  }

  double LeastPlanSteps() const {
    const ProblemData& data = problem_.data();
    return problem_.uses(kChoices) || !data.correlations.empty() || !data.risk_events.empty()
               ? recipes_.least_plan_steps
               : 0;
  }

  Stage StageOf(Method method, Tuning::Allowance allowance) const {
    const double count = problem_.activity_count();
    return {method, allowance.steps * count * count / recipes_.small_problem, allowance.share,
            CoolingOf(method).From(allowance.heat)};
  }

  Tuning::Cooling CoolingOf(Method method) const {
    switch (method) {
      case kSweeps:
        if (!is_for_makespan_) return tuning_.sweeps.cooling_for_tardiness;
        if (problem_.uses(kChoices)) return tuning_.sweeps.cooling_with_choices;
        return traits_.is_uncertain() ? tuning_.sweeps.cooling : tuning_.sweeps.cooling_if_certain;
      case kSwaps:
        return tuning_.swaps.cooling;
      case kJobs:
        return tuning_.jobs.cooling;
      case kWindows:
        return tuning_.windows.cooling;
      case kRebuilds:
        return tuning_.rebuilds.cooling;
      case kPlans:
        return problem_.uses(kHolds) ? tuning_.plans.cooling_with_holds : tuning_.plans.cooling;
      default:
        return tuning_.lists.cooling;
    }
  }

  const Traits& traits_;
  const Problem& problem_;
  const Tuning& tuning_;
  const Tuning::Recipes& recipes_;
  const bool is_for_makespan_;
};

}  // namespace

double FirstPadding(const Traits& traits) {
  const Tuning::Rounds& tuning = traits.tuning().rounds;
  const double size = traits.problem().activity_count() / tuning.size_for_one_spread;
  return std::clamp(std::sqrt(size), 1.0, tuning.first_padding);
}

bool LeadsByRule(const Traits& traits, Objective objective, bool may_dispatch) {
  const Problem& problem = traits.problem();
  const Tuning::Rules& tuning = traits.tuning().rules;
  const int count = problem.activity_count();
  if (objective == Objective::kTardiness || problem.uses(kAvailability))
    return count >= tuning.least_to_lead;
  return problem.uses(kChoices | kChangeovers) &&
         count >=
             (may_dispatch ? tuning.least_to_lead_for_makespan : tuning.least_to_lead_an_order);
}

bool IsRuleWorthTuning(const Traits& traits) {
  if (traits.problem().uses(kAvailability)) return true;
  return traits.problem().activity_count() >= traits.tuning().rules.least_in_large_project &&
         !traits.is_shop() && traits.ties().share() < traits.tuning().recipes.most_tied_if_loose;
}

double GuardsShare(const Traits& traits) {
  const Tuning::Dispatch& tuning = traits.tuning().dispatch;
  if (traits.ties().share() > tuning.most_tied) return 0;
  const double variation = traits.typical_spread() / traits.typical_duration();
  return std::min(tuning.most_share,
                  tuning.least_share + tuning.share_for_each_spread * variation) *
         (1 - traits.ties().share());
}

std::vector<Stage> ExploringStages(const Traits& traits, Objective objective) {
  return Recipe(traits, objective).Exploring();
}

std::vector<Stage> RefiningStages(const Traits& traits, Objective objective) {
  return Recipe(traits, objective).Refining();
}

// Either way round, the soft cost is then one of tardiness.
std::vector<Stage> TieBreakingStages(const Traits& traits) {
  return Recipe(traits, Objective::kTardiness).BreakingTies();
}

}  // namespace ballast
