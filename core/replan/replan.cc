#include "core/replan/replan.h"

#include <algorithm>
#include <utility>

#include "core/conflict/explanation.h"
#include "core/replan/origin.h"
#include "core/replan/situation.h"
#include "core/replan/translation.h"
#include "core/replan/waivers.h"
#include "core/risk/statistics/confidence.h"

namespace ballast {
namespace {

// The most of the time limit that may go to choosing which lags to give up, before the search.
constexpr double kWaiverShare = 0.3;

// Without this, the starts of running work would count as lags that might be missed.
SolverSettings ForResidual(SolverSettings settings, const Translation& translation) {
  if (!translation.residual.HasLagsAtRisk()) settings.search.lag_risk = 1;
  if (auto& plan = settings.search.start_from) plan = translation.ToResidual(*plan);
  return settings;
}

// Says whether a miss is proven impossible, where the solver cannot know.
void CorrectLagRisk(const Residual& residual, Assessment& assessment) {
  Assessment::LagRisk& risk = assessment.lag_risk;
  if (risk.estimate > 0 || assessment.scenario_count == 0) return;
  const auto is_from_draws = [](const Activity& activity) { return activity.ranks != nullptr; };
  if (!residual.HasLagsAtRisk()) {
    risk.upper = 0;
  } else if (std::ranges::any_of(residual.problem.data().activities, is_from_draws)) {
    // Such a duration can be longer than the longest draw.
    risk.upper = UpperProbability(0, assessment.scenario_count);
  }
}

Solution ForWhole(Solution solution, const Translation& translation, const Waivers& waivers,
                  const Situation& situation) {
  CorrectLagRisk(translation.residual, solution.assessment);
  solution = translation.ToWhole(std::move(solution));
  std::vector<std::string>& warnings = solution.assessment.warnings;
  for (const auto& more :
       {waivers.Describe(), DescribeOverloads(situation.problem, situation.history),
        situation.warnings}) {
    warnings.insert(warnings.end(), more.begin(), more.end());
  }
  return solution;
}

// Whether the rules, if there are any, let nothing start before `time`.
bool StartsFrom(const Problem& problem, std::span<const StartRule> rules, double time) {
  std::vector<bool> waits(problem.activity_count(), rules.empty());
  for (const StartRule& rule : rules) {
    if (rule.reference == kOrigin ? rule.AllowedAt(problem, 0, 0, 0) >= time - problem.tolerance()
                                  : rule.kind != StartRule::Kind::kKeepsLink) {
      waits[rule.activity] = true;
    }
  }
  return std::ranges::count(waits, false) == 0;
}

Solution SolveAndFeed(const Problem& problem, const SolverSettings& settings,
                      const Deadline& deadline, const SolverObserver& observer,
                      PlanListener on_plan) {
  PlanFeed feed(problem, std::move(on_plan), Now());
  return Solve(problem, settings, deadline, [&](Phase phase, const SearchProgress& progress) {
    if (observer) observer(phase, progress);
    if (phase == Phase::kImproving) feed.Observe(Now(), progress.improved_plan);
  });
}

SolverObserver Translated(const SolverObserver& observer, const Translation& translation) {
  if (!observer) return {};
  return [&](Phase phase, const SearchProgress& progress) {
    observer(phase, translation.ToWhole(progress));
  };
}

PlanListener Translated(const PlanListener& on_plan, const Translation& translation) {
  if (!on_plan) return {};
  return [&](const Plan& plan) { on_plan(translation.ToWhole(plan)); };
}

}  // namespace

// Both try again after each conflict for which the past is to blame.

Solution SolveRest(const Problem& problem, const History& history, const SolverSettings& settings,
                   const Deadline& deadline, const SolverObserver& observer,
                   const PlanListener& on_plan) {
  if (!history.HasBegun() && OriginOf(problem, history) == 0) {
    return SolveAndFeed(problem, settings, deadline, observer, on_plan);
  }
  const Situation situation = SituationOf(problem, history, settings.search.risk);
  Waivers waivers(situation.problem, situation.history);
  waivers.WaiveWhatResourcesPrevent(deadline.Within(kWaiverShare * deadline.SecondsLeft()));
  while (true) {
    const Residual residual = ResidualOf(situation.problem, situation.history, waivers.waived());
    const Translation translation{situation.problem, situation.history, residual};
    Solution solution =
        SolveAndFeed(residual.problem, ForResidual(settings, translation), deadline,
                     Translated(observer, translation), Translated(on_plan, translation));
    if (solution.outcome == Solution::Outcome::kInfeasible &&
        waivers.WaiveOneOf(solution.conflict, residual, deadline)) {
      if (!deadline.Expired()) continue;
      solution = {.stop_reason = StopReasonOf(deadline)};
    }
    return ForWhole(std::move(solution), translation, waivers, situation);
  }
}

Solution EvaluateRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline) {
  if (!history.HasBegun()) {
    // Rules that let work start too early are rejected, which moving time 0 would hide.
    const double origin = OriginOf(problem, history);
    if (origin == 0 || !StartsFrom(problem, plan.rules, origin)) {
      return Evaluate(problem, plan, settings, deadline);
    }
  }
  const Situation situation = SituationOf(problem, history, settings.search.risk);
  Waivers waivers(situation.problem, situation.history);
  while (true) {
    const Residual residual = ResidualOf(situation.problem, situation.history, waivers.waived());
    const Translation translation{situation.problem, situation.history, residual};
    const Plan rest = translation.ToResidual(plan);
    Solution solution =
        Evaluate(residual.problem, rest, ForResidual(settings, translation), deadline);
    if (solution.outcome == Solution::Outcome::kPlanRejected) {
      if (waivers.WaiveMissedBy(rest, residual, deadline)) continue;
      const std::optional<Conflict> conflict = FindPlainConflict(residual.problem, deadline);
      if (conflict && waivers.WaiveOneOf(*conflict, residual, deadline)) continue;
    }
    return ForWhole(std::move(solution), translation, waivers, situation);
  }
}

Solution ForecastRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline) {
  const Situation situation = SituationOf(problem, history, settings.search.risk);
  const Waivers waivers(situation.problem, situation.history);
  const Residual residual = ResidualOf(situation.problem, situation.history, waivers.waived());
  const Translation translation{situation.problem, situation.history, residual};
  return ForWhole(Forecast(residual.problem, translation.ToResidual(plan),
                           ForResidual(settings, translation), deadline),
                  translation, waivers, situation);
}

}  // namespace ballast
