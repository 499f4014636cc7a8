#include "core/conflict/explanation.h"

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/check/obstruction.h"
#include "core/conflict/mode_conflicts.h"
#include "core/conflict/mode_search.h"
#include "core/conflict/proof_view.h"
#include "core/conflict/prover.h"
#include "core/conflict/reduction.h"
#include "core/conflict/remedies.h"
#include "core/exact/subproblem.h"
#include "core/exact/tick_model.h"
#include "core/exact/work_bound.h"
#include "core/temporal/components.h"
#include "core/wording/infeasibility.h"
#include "core/wording/times.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr double kShareForReduction = 0.7;    // The rest is for remedies.
constexpr double kShareForMergedModes = 0.3;  // The rest is for trying each choice.

// Reduces a cycle of some hundreds of lags in full, and gives up on a longer one within a moment.
constexpr int64_t kDecisionsForPlainConflict = 40'000;

// Some milliseconds, and some tenths of a second.
constexpr int64_t kQuickBudgetEffort = 50'000;
constexpr int64_t kFullBudgetEffort = 1'000'000;

// An overbooking of more activities is reported whole. Nearly all of them matter, and to show that
// takes a timetable for the rest of each.
constexpr size_t kMostOverbookedToReduce = 200;

// Looking at one job alone costs a pass over the problem. These bound the passes and each search.
constexpr int64_t kMostLagsToPassOver = 10'000'000;
constexpr int64_t kDecisionsForADeadlock = 100;

// For reducing any conflict and finding its remedies: a second or two, up to hundreds of
// activities. A decision takes longer the more there are.
int64_t DecisionsToExplain(int64_t activity_count) {
  return std::clamp<int64_t>(10'000'000 / std::max<int64_t>(activity_count, 1), 100'000, 500'000);
}

std::vector<int> LagsOf(const Subproblem& part) {
  std::vector<int> lags;
  lags.reserve(part.gaps.size());
  for (const Subproblem::Gap& gap : part.gaps) lags.push_back(gap.lag);
  return lags;
}

Conflict Explain(const ProofView& view, std::span<const int> culprits, ProofBudget budget) {
  const Problem& problem = view.problem();
  budget.decisions = std::min(budget.decisions.value_or(Prover::kUnlimited),
                              DecisionsToExplain(std::ssize(culprits)));
  Prover prover(problem, budget);
  Prover reduction_prover = prover.Split(kShareForReduction);
  const Reduction reduction =
      Reduce(SubproblemOf(problem, culprits, /*with_dates=*/true), reduction_prover);
  const bool is_exact = view.IsExactFor(reduction.conflict);
  const std::vector<int> lags = LagsOf(reduction.essence);

  // The reduction's timetables may have given out resources against a foreseen link.
  const bool may_be_circular =
      !reduction.conflict.capacities.empty() && HasForeseenLink(problem, reduction.conflict);
  Conflict conflict{.activities = reduction.conflict.activities,
                    .links = LinksOf(problem, reduction.conflict),
                    .minimal = reduction.minimal && is_exact && !may_be_circular};
  for (const Subproblem::Capacity& capacity : reduction.conflict.capacities) {
    conflict.resources.push_back(capacity.resource);
  }
  if (is_exact) AddRemedies(reduction, prover, conflict);
  const bool is_loop = IsLoop(view.stated(), lags);
  for (const Conflict::LagRemedy remedy : std::exchange(conflict.lag_remedies, {})) {
    const std::optional<Conflict::LagRemedy> stated = view.ToStated(remedy);
    if (stated && !(is_loop && stated->value < 0)) conflict.lag_remedies.push_back(*stated);
  }
  conflict.description = DescribeInfeasibility(view.stated(), conflict, lags);
  if (!reduction.minimal) {
    conflict.description +=
        " Time ran out before it was known whether every one of these parts matters.";
  }
  return conflict;
}

Conflict ExplainMissedDate(const ProofView& view, const Obstruction& obstruction,
                           const Obstruction::MissedDate& date) {
  const Problem& problem = view.stated();
  Conflict conflict{.activities = obstruction.activities,
                    .links = LinksAmong(problem, obstruction.lags)};
  conflict.description = DescribeInfeasibility(problem, conflict, obstruction.lags);
  if (!date.is_final) return conflict;
  const Event late = problem.lags()[date.lag].from;
  absl::StrAppend(&conflict.description, " ", QuotedId(problem.activity(late.activity).id),
                  late.end == End::kStart ? " cannot start" : " cannot finish", " before ",
                  DescribeTime(problem, date.earliest), ".");
  if (date.is_enough && std::ranges::none_of(conflict.activities, [&](int i) {
        return problem.activity(i).modes.size() > 1;
      })) {
    conflict.lag_remedies = {{date.lag, date.earliest}};
  }
  return conflict;
}

Conflict DescribeOverbooking(const Problem& problem, const Overbooking& overbooking) {
  const std::vector<int> lags =
      LagsOf(SubproblemOf(problem, overbooking.nodes, /*with_dates=*/true));
  Conflict conflict{.activities = overbooking.nodes,
                    .links = LinksAmong(problem, lags),
                    .resources = {overbooking.resource}};
  const std::string fault =
      overbooking.excess
          ? absl::StrFormat("takes %.3g%% longer than that window", 100 * *overbooking.excess)
          : "does not fit there unless activities are split";
  conflict.description =
      absl::StrCat(ListResources(problem, conflict.resources),
                   " is overbooked: the work that must be done in one window of time ", fault, ". ",
                   DescribeInfeasibility(problem, conflict, lags));
  return conflict;
}

std::vector<int> FindCulprits(const Problem& problem, std::span<const int> activities,
                              const ProofBudget& budget) {
  const TickModel model(problem, SubproblemOf(problem, activities, /*with_dates=*/true),
                        problem.planning_durations());
  std::vector<int> culprits = SearchTimetable(model, budget).culprits;
  for (int& culprit : culprits) culprit = activities[culprit];
  return culprits;
}

std::vector<int> FindDeadlock(const Problem& problem, const Deadline& deadline) {
  int64_t lags_left = kMostLagsToPassOver;
  for (const std::vector<int>& job : LagComponents(problem).members) {
    if (job.size() == 1) continue;
    lags_left -= std::ssize(problem.lags()) + problem.activity_count();
    if (lags_left < 0 || deadline.Expired()) break;
    std::vector<int> culprits = FindCulprits(problem, job, {deadline, kDecisionsForADeadlock});
    if (!culprits.empty()) return culprits;
  }
  return {};
}

}  // namespace

std::optional<Conflict> FindPlainConflict(const Problem& problem, const Deadline& deadline) {
  if (std::optional<Conflict> conflict = FindActivityWithNoMode(problem)) return conflict;
  if (auto conflict = FindBudgetConflict(problem, kQuickBudgetEffort)) return conflict;

  const ProofView view(problem);
  const Problem& viewed = view.problem();
  StepMeter meter(deadline);
  const std::optional<Obstruction> found =
      viewed.uses(kCalendars) ? FindObstruction(viewed, {}, meter) : std::nullopt;
  // An exact timetable says more than sums do, unless a loop has kept it from coming to rest.
  if (!found || !found->date || !found->date->is_final) {
    std::vector<int> culprits =
        FindCulprits(viewed, AllActivities(viewed), {deadline, /*decisions=*/0});
    if (culprits.empty() && viewed.uses(kHolds)) culprits = FindDeadlock(viewed, deadline);
    if (!culprits.empty()) return Explain(view, culprits, {deadline, kDecisionsForPlainConflict});
  }
  if (found && found->date) return ExplainMissedDate(view, *found, *found->date);
  return std::nullopt;
}

std::optional<Conflict> FindOverbookedDates(const Problem& problem, const ProofBudget& budget) {
  const auto is_latest_date = [](const Lag& lag) { return lag.to.activity == kOrigin; };
  if (std::ranges::none_of(problem.lags(), is_latest_date)) return std::nullopt;
  const ProofView view(problem);
  const Problem& viewed = view.problem();
  const TickModel model(viewed, WholeProblem(viewed), viewed.planning_durations());
  std::optional<Overbooking> found = FindOverbooking(model, model.origin(), budget.deadline);
  if (!found) return std::nullopt;
  std::erase(found->nodes, model.origin());
  return found->nodes.size() > kMostOverbookedToReduce ? DescribeOverbooking(problem, *found)
                                                       : Explain(view, found->nodes, budget);
}

std::optional<Conflict> ProveInfeasible(const Problem& problem, const ProofBudget& budget) {
  if (auto conflict = FindBudgetConflict(problem, kFullBudgetEffort)) return conflict;
  const ProofView view(problem);
  Prover prover(view.problem(), budget);
  const std::vector<int> culprits = prover.Split(problem.uses(kChoices) ? kShareForMergedModes : 1)
                                        .Decide(WholeProblem(view.problem()))
                                        .culprits;
  if (!culprits.empty()) return Explain(view, culprits, budget);
  return problem.uses(kChoices) ? RefuteEveryChoice(problem, budget) : std::nullopt;
}

Conflict ExplainConflict(const Problem& problem, std::span<const int> activities,
                         const ProofBudget& budget) {
  assert(!activities.empty() && !problem.uses(kChoices));
  return Explain(ProofView(problem), activities, budget);
}

}  // namespace ballast
