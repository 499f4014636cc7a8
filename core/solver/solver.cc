#include "core/solver/solver.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/random.h"
#include "core/check/plan_check.h"
#include "core/conflict/explanation.h"
#include "core/exact/tick_model.h"
#include "core/model/problem_in_modes.h"
#include "core/plan/order.h"
#include "core/plan/start_rules.h"
#include "core/plan/timetable.h"
#include "core/risk/assess.h"
#include "core/risk/effort.h"
#include "core/risk/lower_bound.h"
#include "core/risk/simulation/dispatch_table.h"
#include "core/search/auto_search.h"
#include "core/solver/best_attempt.h"
#include "core/solver/pruning.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

using Outcome = Solution::Outcome;

// The most of the time limit that the work on either side of the search may take.
constexpr double kLowerBoundShare = 0.05;
constexpr double kCertificateShare = 0.3;

// The least that the lower bound takes for an activity or a lag, and by how much it may pass its
// share.
constexpr double kSecondsToBoundAPart = 1e-6;
constexpr double kLowerBoundOverrun = 0.1;

// Dropping idle rules is given this long for each activity, up to a share of the time limit. It may
// also take a share of what the search leaves.
constexpr double kPruningSecondsPerActivity = 5e-4;
constexpr double kPruningShare = 0.03;
constexpr double kPruningShareOfRest = 0.25;

// The share of the time then left that checking the plan may take.
constexpr double kCheckShareOfRest = 0.5;

// `AssessmentSeconds` is for a fast, idle core, so the search leaves this many times as long. Too
// much only shortens the search a little, while too little widens the certificate's margins.
constexpr double kCertificateAllowance = 2.5;

// A dispatcher's certificate would take any time, so it gets this share of the limit, or else what
// it takes in a hurry.
constexpr double kDispatchedCertificateShare = 0.05;

// An order is said to lose to a plain priority rule if that saves this share of the objective.
constexpr double kNotableGain = 0.02;

// A plan this close to the lower bound cannot be told from the best: one margin was taken off the
// bound, and the bound's sample and the search's can each be out by one more.
constexpr double kMarginsToGoal = 3;

// The share of the time left that may go to the best attempt, where there is no plan.
constexpr double kAttemptShare = 0.5;

// However short the time limit, a small problem's plain conflict is still found and reduced.
constexpr double kLeastSecondsForPlainConflict = 0.1;

// A limit on iterations bounds that search too, but not to less than this, nor to an overflow.
constexpr int64_t kLeastDecisionsForAProof = 100'000;
constexpr int64_t kMostIterations = int64_t{1} << 40;

AssessmentOptions OptionsFor(const SolverSettings& settings) {
  return {.risk = settings.search.risk,
          .lag_risk_target = settings.search.lag_risk,
          .bound = settings.bound,
          .seed = Random(settings.search.seed, kCertificateStream).Bits(),
          .threads = settings.search.threads,
          .most_draws = settings.search.most_draws};
}

// Nothing if the problem is large, and even one block of scenarios would be out of proportion.
std::optional<LowerBound> BoundFromBelow(const Problem& problem, const SolverSettings& settings,
                                         const Deadline& deadline) {
  const double least_seconds =
      kSecondsToBoundAPart * static_cast<double>(problem.activity_count() + problem.lags().size());
  const double share = deadline.Cancelled() ? 0 : kLowerBoundShare * deadline.SecondsLeft();
  if (least_seconds > kLowerBoundOverrun + share) return std::nullopt;
  return BoundEveryPlan(problem, settings.search.risk,
                        Random(settings.search.seed, kLowerBoundStream).Bits(),
                        deadline.Share(kLowerBoundShare));
}

double PruningSeconds(const Problem& problem, const Deadline& deadline) {
  if (!problem.has_missable_lags()) return 0;
  return std::min(kPruningSecondsPerActivity * problem.activity_count(),
                  kPruningShare * deadline.SecondsLeft());
}

// When the search must end, to leave time for the certificate.
Deadline SearchDeadline(const Problem& problem, const SolverSettings& settings,
                        const Deadline& deadline) {
  if (!deadline.is_timed()) return deadline;
  const int count = problem.activity_count();
  const PlanSize expected{.rule_count = 4 * count + static_cast<int>(problem.lags().size()) / 2};
  double needed =
      kCertificateAllowance * AssessmentSeconds(problem, expected, OptionsFor(settings));
  if (settings.search.may_dispatch || problem.uses(kAvailability)) {
    const Effort effort = PlanEffort(problem, {count, SecondsToDispatchByEvents(problem), true},
                                     OptionsFor(settings));
    needed = std::max(effort.least_seconds,
                      std::min(kCertificateAllowance * effort.seconds,
                               kDispatchedCertificateShare * deadline.SecondsLeft()));
  }
  return deadline.Earlier(std::min(needed, kCertificateShare * deadline.SecondsLeft()));
}

// `problem` is in the plan's modes.
Solution Certify(const Problem& problem, Plan plan, const std::optional<LowerBound>& lower_bound,
                 const SolverSettings& settings, const Deadline& deadline) {
  Solution solution{.outcome = Outcome::kPlanFound, .plan = std::move(plan)};
  solution.assessment = Assess(problem, solution.plan, OptionsFor(settings), deadline);
  if (lower_bound) {
    solution.lower_bound = lower_bound->value;
  } else {
    solution.assessment.warnings.push_back(
        {Warning::Code::kShortOfTime,
         "There was no time for the lower bound, so it is given as 0."});
  }
  return solution;
}

// Proofs take work to keep its units from its start to its finish. Where a capacity varies, work on
// another calendar can have them during a break.
bool IsProof(const Problem& problem, const Conflict& conflict) {
  std::set<int> calendars;
  for (const int i : conflict.activities) {
    for (const Option& option : problem.model().options(i)) calendars.insert(option.calendar);
  }
  return calendars.size() <= 1 || conflict.activities.size() == 1 ||
         std::ranges::none_of(conflict.resources, [&](int r) { return problem.varies(r); });
}

Solution Infeasible(const Problem& problem, Conflict conflict) {
  if (!IsProof(problem, conflict)) {
    Solution solution{.stop_reason = StopReason::kStalled};
    solution.assessment.warnings.push_back(
        {Warning::Code::kNoPlan,
         "No plan was found, though one may exist in which work lends its units over breaks. " +
             conflict.description});
    return solution;
  }
  return {.outcome = Outcome::kInfeasible,
          .conflict = std::move(conflict),
          .stop_reason = StopReason::kProven};
}

// For a phase that may find nothing.
Deadline WithPatience(const Problem& problem, const SearchSettings& settings,
                      const Deadline& deadline) {
  return settings.stop_on_stall ? deadline.Within(Patience(problem)) : deadline;
}

std::optional<Conflict> FindConflictWithoutSearch(const Problem& problem,
                                                  const SearchSettings& settings,
                                                  const Deadline& deadline) {
  const Deadline plain = deadline.SecondsLeft() < kLeastSecondsForPlainConflict
                             ? Deadline(kLeastSecondsForPlainConflict)
                             : deadline;
  if (std::optional<Conflict> conflict = FindPlainConflict(problem, plain)) return conflict;
  return FindOverbookedDates(
      problem, {.deadline = WithPatience(problem, settings, deadline), .seed = settings.seed});
}

// What can be said when the search ends with no plan.
Solution Explain(const Problem& problem, const SearchResult& found, const SearchSettings& settings,
                 const Deadline& deadline) {
  ProofBudget budget{.deadline = WithPatience(problem, settings, deadline), .seed = settings.seed};
  std::optional<Conflict> conflict;
  if (!found.infeasible_activities.empty()) {
    conflict = ExplainConflict(problem, found.infeasible_activities, budget);
  } else if (problem.uses(kChoices | kRelaxedInTimetables) && !deadline.Expired()) {
    if (settings.iterations) {
      budget.decisions = kLeastDecisionsForAProof +
                         kDecisionsInAnIteration * std::min(*settings.iterations, kMostIterations);
    }
    conflict = ProveInfeasible(problem, budget);
  }
  return conflict ? Infeasible(problem, *std::move(conflict))
                  : Solution{.stop_reason = found.stop_reason};
}

std::optional<Attempt> AttemptBefore(const Problem& problem, const SearchSettings& settings,
                                     const Deadline& deadline) {
  return BestAttempt(problem, settings,
                     WithPatience(problem, settings, deadline.Share(kAttemptShare)));
}

// A plan that misses lags even at nominal durations is only an attempt.
std::optional<Attempt> TakeFailedPlan(const Problem& problem, SearchResult& found) {
  if (!found.plan || !problem.uses(kAvailability) ||
      NominalMiss(*ProblemInModes(problem, found.plan->modes), *found.plan) == 0) {
    return std::nullopt;
  }
  const Plan plan = *std::exchange(found.plan, std::nullopt);
  return Attempt{.misses = DescribeMisses(problem, plan)};
}

// Says by how much the best attempt misses, if there is no plan and that is of interest.
Solution WithMisses(const Problem& problem, Solution solution, std::optional<Attempt> attempt,
                    const SearchSettings& settings, const Deadline& deadline) {
  const auto is_dated = [&](int i) { return HasLatestDate(problem.activity(i)); };
  if (!attempt && std::ranges::any_of(solution.conflict.activities, is_dated)) {
    attempt = AttemptBefore(problem, settings, deadline);
  }
  if (attempt && !attempt->misses.empty())
    solution.assessment.warnings.push_back({Warning::Code::kNoPlan, attempt->misses});
  return solution;
}

// Why the plan breaks a promise, as far as a check can tell by `deadline`.
std::optional<Conflict> FindFault(const Problem& problem, Plan plan, const Deadline& deadline) {
  StepMeter meter(deadline);
  std::optional<Conflict> fault = CheckOrder(problem, plan, meter);
  return fault || meter.is_out_of_time() ? fault : CheckRules(problem, plan, meter);
}

Solution Withheld(const Conflict& fault, StopReason reason) {
  Solution solution{.stop_reason = reason};
  solution.assessment.warnings.push_back(
      {Warning::Code::kNoPlan,
       "The plan that was found failed its check, so it is withheld. This is a bug in Ballast, and "
       "another seed may avoid it. " +
           fault.description});
  return solution;
}

// Sets the rule's figures, and warns if it would do notably better than a fixed order.
void AddPlainRule(std::optional<PlainRule> rule, const SearchSettings& settings,
                  Solution& solution) {
  const Assessment& own = solution.assessment;
  // Its own small sample could make it seem better or worse than itself.
  if (rule && rule->is_the_plan) {
    rule->robust_makespan = own.robust_makespan;
    rule->tardiness = own.expected_tardiness.value_or(0);
  }
  solution.plain_rule = std::move(rule);
  if (!solution.plain_rule || solution.plan.dispatches() || settings.may_dispatch) return;
  const auto& [name, makespan, tardiness, lag_risk, is_the_plan] = *solution.plain_rule;
  const bool is_by_tardiness =
      settings.objective == Objective::kTardiness && own.expected_tardiness;
  const double gain =
      1 - (is_by_tardiness ? tardiness / *own.expected_tardiness : makespan / own.robust_makespan);
  if (!(gain > kNotableGain) || lag_risk > settings.lag_risk || own.scenario_count == 0) return;
  solution.assessment.warnings.push_back(
      {Warning::Code::kRuleIsBetter,
       absl::StrFormat(
           "Starting work by a plain priority rule, as resources come free, would %s than this "
           "fixed order. If the work can be run that way, ask for a plan that dispatches, "
           "which also improves on the rule.",
           is_by_tardiness ? absl::StrFormat("be about %.0f%% less late", 100 * gain)
                           : absl::StrFormat("finish about %.0f%% sooner", 100 * gain))});
}

Solution Rejected(Conflict fault) {
  return {.outcome = Outcome::kPlanRejected, .conflict = std::move(fault)};
}

Solution Unchecked() {
  Solution solution;
  solution.assessment.warnings.push_back(
      {Warning::Code::kShortOfTime,
       "Time ran out before the plan was checked, so it is neither accepted nor rejected. Give it "
       "a longer time limit or deadline."});
  return solution;
}

}  // namespace

Solution Solve(const Problem& problem, const SolverSettings& settings, const Deadline& deadline,
               const SolverObserver& observer) {
  SearchProgress latest;
  const auto enter = [&](Phase phase) {
    if (observer) observer(phase, latest);
  };
  enter(Phase::kFindingPlan);
  if (std::optional<Conflict> conflict =
          FindConflictWithoutSearch(problem, settings.search, deadline)) {
    return WithMisses(problem, Infeasible(problem, *std::move(conflict)), {}, settings.search,
                      deadline);
  }

  const std::optional<LowerBound> lower_bound = BoundFromBelow(problem, settings, deadline);
  const LowerBound known = lower_bound.value_or(LowerBound());
  const double goal = known.value + kMarginsToGoal * known.margin + 4 * problem.tolerance();
  const double pruning_seconds = PruningSeconds(problem, deadline);
  const Deadline search_deadline =
      SearchDeadline(problem, settings, deadline).Earlier(pruning_seconds);
  const SearchListener relay = [&](const SearchProgress& progress) {
    latest = progress;
    enter(progress.robust_makespan ? Phase::kImproving : Phase::kFindingPlan);
    latest.improved_plan = nullptr;
  };
  SearchResult found =
      settings.paper
          ? SearchAsInPaper(problem, settings.search, *settings.paper, search_deadline, relay)
          : Search(problem, settings.search, goal, search_deadline, relay, settings.tuning);

  std::optional<Attempt> attempt = TakeFailedPlan(problem, found);
  if (!found.plan && found.infeasible_activities.empty() && !settings.paper) {
    if (auto softer = AttemptBefore(problem, settings.search, search_deadline))
      attempt = std::move(softer);
  }
  if (attempt && attempt->misses.empty()) {
    SearchSettings from_attempt = settings.search;
    from_attempt.start_from = attempt->order;
    found = Search(problem, from_attempt, goal, search_deadline, relay, settings.tuning);
    attempt = TakeFailedPlan(problem, found);
  }

  Solution solution;
  latest.iterations = found.iterations;
  if (found.plan) {
    enter(Phase::kCertifying);
    const ProblemInModes chosen(problem, found.plan->modes);
    if (settings.paper) found.plain_rule = FiguresOfBestRule(*chosen, settings.search, deadline);
    Plan plan = WithoutIdleRules(
        *chosen, *std::move(found.plan), settings.search,
        deadline.Within(std::max(pruning_seconds, kPruningShareOfRest * deadline.SecondsLeft())));
    plan.edges = WithoutRedundantEdges(*chosen, std::move(plan.edges));
    const std::optional<Conflict> fault =
        FindFault(*chosen, plan, deadline.Stage(kCheckShareOfRest));
    assert(!fault);
    if (fault) return Withheld(*fault, found.stop_reason);
    solution = Certify(*chosen, std::move(plan), lower_bound, settings, deadline);
    solution.lower_bound = std::max(solution.lower_bound, found.lower_bound);
    solution.stop_reason = found.stop_reason;
    AddPlainRule(std::move(found.plain_rule), settings.search, solution);
  } else {
    if (!deadline.Expired()) enter(Phase::kExplaining);
    solution = WithMisses(problem, Explain(problem, found, settings.search, deadline),
                          std::move(attempt), settings.search, deadline);
  }
  solution.iterations = found.iterations;
  solution.stages = std::move(found.stages);
  return solution;
}

Solution Evaluate(const Problem& stated, Plan plan, const SolverSettings& settings,
                  const Deadline& deadline) {
  const ProblemInModes chosen(stated, plan.modes);
  const Problem& problem = *chosen;
  StepMeter meter(deadline);
  if (std::optional<Conflict> fault = CheckOrder(problem, plan, meter)) {
    return Rejected(*std::move(fault));
  }
  if (meter.is_out_of_time()) return Unchecked();
  // A plan may be complete without rules, and then more would make another plan of it.
  if (plan.rules.empty() && CheckRules(problem, plan, meter)) {
    const std::optional<Plan> derived =
        plan.chooses() ? Plan{.rules = RuleDeriver(problem).LinkRules(plan.edges)}
                       : PlanForEdges(problem, plan.edges, settings.search, deadline);
    if (!derived) return Rejected(DescribeCircularEdges(problem, plan.edges));
    plan.rules = derived->rules;
  }
  if (std::optional<Conflict> fault = CheckRules(problem, plan, meter))
    return Rejected(*std::move(fault));
  if (meter.is_out_of_time()) return Unchecked();

  plan.edges = WithoutRedundantEdges(problem, std::move(plan.edges));
  const std::optional<LowerBound> lower_bound = BoundFromBelow(stated, settings, deadline);
  std::optional<PlainRule> rule = FiguresOfBestRule(problem, settings.search, deadline);
  Solution solution = Certify(problem, std::move(plan), lower_bound, settings, deadline);
  solution.plain_rule = std::move(rule);
  return solution;
}

Solution Forecast(const Problem& problem, Plan plan, const SolverSettings& settings,
                  const Deadline& deadline) {
  const ProblemInModes chosen(problem, plan.modes);
  StepMeter meter(deadline);
  if (CheckRules(*chosen, plan, meter)) plan.keeps_every_lag = false;
  plan.edges = WithoutRedundantEdges(*chosen, std::move(plan.edges));
  return Certify(*chosen, std::move(plan), BoundFromBelow(problem, settings, deadline), settings,
                 deadline);
}

}  // namespace ballast
