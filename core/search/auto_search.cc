#include "core/search/auto_search.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/plan/order.h"
#include "core/plan/working_time.h"
#include "core/search/dispatch/dispatch_search.h"
#include "core/search/first_plan.h"
#include "core/search/opening.h"
#include "core/search/rounds.h"
#include "core/search/team/team.h"
#include "core/temporal/implied_lags.h"

namespace ballast {
namespace {

// Activities. To score a plan of more would pass a deadline by far.
constexpr int kMostToScoreLate = 20'000;

constexpr double kShareToDropLags = 0.1;

// The first candidate's plan, where there is no time to compare it with another.
SearchResult UnscoredResult(const Traits& traits, FirstPlan first, const Deadline& deadline) {
  SearchResult result{.stop_reason = StopReasonOf(deadline).value()};
  Candidate& candidate = first.candidate.value();
  if (!first.is_inherited) {
    const Problem& problem = traits.problem();
    RuleDeriver deriver(problem, deadline);
    candidate.wanted_covers = WideCovers(problem, traits.tuning().covers.widths.front());
    if (!candidate.Complete(deriver)) return result;
  }
  result.plan = std::move(candidate.plan);
  return result;
}

SearchResult SearchDirectly(const Problem& stated, const SearchSettings& settings, double goal,
                            const Deadline& deadline, const SearchListener& listener,
                            const Tuning& tuning) {
  const bool is_large = stated.activity_count() > kMostToScoreLate;
  if (is_large && deadline.Cancelled() && !settings.start_from)
    return {.stop_reason = StopReason::kCancelled};
  const std::optional<Problem> lean = WithoutImpliedLags(stated, deadline.Share(kShareToDropLags));
  const Problem& problem = lean ? *lean : stated;
  Traits opening(problem, tuning);
  FirstPlan first = FindFirstPlan(opening, settings, deadline);
  SearchResult result{.infeasible_activities = std::move(first.infeasible_activities)};
  if (!first.candidate) {
    result.stop_reason =
        !result.infeasible_activities.empty()
            ? StopReason::kProven
            : StopReasonOf(deadline).value_or(settings.iterations      ? StopReason::kIterationLimit
                                              : settings.stop_on_stall ? StopReason::kStalled
                                                                       : StopReason::kTimeLimit);
    return result;
  }
  const Traits traits = opening;  // Its typical sizes are those of the modes found.
  const auto is_too_late = [&] { return is_large && deadline.Expired(); };
  if (is_too_late()) return UnscoredResult(traits, std::move(first), deadline);
  Criteria criteria(traits, settings, deadline);
  if (is_too_late())
    return UnscoredResult(traits, std::move(first), deadline);  // Drawing takes a while.
  if (first.is_inherited || settings.prices_moves)
    criteria.change_penalty.emplace(traits.problem(), first.candidate->plan, settings,
                                    tuning.changes);
  Reporter reporter(listener, settings.objective);
  const std::optional<BestRule> rule =
      FindBestRule(traits, criteria, deadline.Share(tuning.rules.share));
  const SearchContext context{
      traits, criteria, deadline, reporter, rule ? &*rule : nullptr, &*first.candidate};
  Team team(context);
  const bool is_led_by_rule = OfferFirstPlans(first, team.leader());
  if (!team.leader().has_best()) return result;
  Rounds rounds(context, team, std::move(first.blocks), is_led_by_rule);
  result.stop_reason = rounds.Run(goal);
  result.lower_bound = rounds.lower_bound();
  result.stages = rounds.counts();
  result.plan = team.leader().best().plan;
  if (rule) {
    result.plain_rule = rule->figures;
    result.plain_rule->is_the_plan = result.plan == rule->space.PlanAt(rule->point);
  }
  result.iterations = team.iterations();
  return result;
}

// Tardiness counts breaks too, and a choice weighs them, so neither is the same in working time.
std::optional<WorkingTime> WorkingTimeFor(const Problem& problem, const SearchSettings& settings) {
  const bool may_choose = settings.may_dispatch && problem.uses(kChoices | kChangeovers | kHolds);
  return settings.objective == Objective::kTardiness || may_choose || problem.uses(kAvailability)
             ? std::nullopt
             : WorkingTime::Of(problem);
}

SearchResult SearchInWorkingTime(const WorkingTime& working, SearchSettings settings, double goal,
                                 const Deadline& deadline, const SearchListener& listener,
                                 const Tuning& tuning) {
  if (settings.start_from) {
    std::vector<StartRule>& rules = settings.start_from->rules;
    rules = working.ToWorking(rules).value_or(std::vector<StartRule>());
  }
  for (Booking& booking : settings.bookings) {
    for (double* time : {&booking.span.start, &booking.span.end})
      *time = working.calendar().WorkBy(std::max(0.0, *time));
  }
  const SearchListener relay = [&](SearchProgress progress) {
    if (auto& makespan = progress.robust_makespan)
      makespan = working.calendar().EarliestAfterWork(*makespan);
    Plan plan;
    if (progress.improved_plan != nullptr) {
      plan = working.ToElapsed(*progress.improved_plan);
      progress.improved_plan = &plan;
    }
    if (listener) listener(progress);
  };
  SearchResult result = SearchDirectly(working.problem(), settings, working.calendar().WorkBy(goal),
                                       deadline, relay, tuning);
  result.lower_bound = working.calendar().EarliestAfterWork(result.lower_bound);
  if (auto& rule = result.plain_rule)
    rule->robust_makespan = working.calendar().EarliestAfterWork(rule->robust_makespan);
  if (result.plan) result.plan = working.ToElapsed(*std::move(result.plan));
  return result;
}

}  // namespace

SearchResult Search(const Problem& problem, const SearchSettings& settings, double goal,
                    const Deadline& deadline, const SearchListener& listener,
                    const Tuning& tuning) {
  const std::optional<WorkingTime> working = WorkingTimeFor(problem, settings);
  return working ? SearchInWorkingTime(*working, settings, goal, deadline, listener, tuning)
                 : SearchDirectly(problem, settings, goal, deadline, listener, tuning);
}

std::optional<PlainRule> FiguresOfBestRule(const Problem& problem, const SearchSettings& settings,
                                           const Deadline& deadline) {
  const Traits traits(problem);
  if (!traits.contention().has_claims()) return std::nullopt;
  SearchSettings without_samples = settings;
  without_samples.most_draws = 0;
  const std::optional<BestRule> rule = FindBestRule(traits, Criteria(traits, without_samples),
                                                    deadline.Share(traits.tuning().rules.share));
  return rule ? std::optional(rule->figures) : std::nullopt;
}

std::optional<Plan> PlanForEdges(const Problem& problem, std::span<const Edge> edges,
                                 const SearchSettings& settings, const Deadline& deadline) {
  if (const std::optional<WorkingTime> working = WorkingTimeFor(problem, {})) {
    std::optional<Plan> plan = PlanForEdges(working->problem(), edges, settings, deadline);
    return plan ? std::optional(working->ToElapsed(*std::move(plan))) : std::nullopt;
  }
  const Traits traits(problem);
  Candidate order{.plan = {.modes = problem.Modes()}};
  order.plan.edges = WithChangeovers(problem, {edges.begin(), edges.end()});
  const Criteria criteria(traits, settings);
  Reporter reporter({}, settings.objective);
  const SearchContext context{traits, criteria, deadline, reporter};
  Worker worker(context, /*index=*/0);
  if (!worker.OfferEdges(order)) return std::nullopt;
  Plan plan = worker.best().plan;
  plan.edges.assign(edges.begin(), edges.end());
  return plan;
}

}  // namespace ballast
