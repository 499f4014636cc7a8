#include "core/api/task.h"

#include <algorithm>
#include <utility>

#include "core/api/baseline.h"
#include "core/api/brief.h"
#include "core/api/levelling_study.h"
#include "core/api/memory_limit.h"
#include "core/api/options_conversion.h"
#include "core/api/outages.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/api/progress_relay.h"
#include "core/api/support_check.h"
#include "core/api/unknown_fields.h"
#include "core/findings/errors.h"
#include "core/replan/replan.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

// Reading the request and writing the result count against the time limit, up to this share of it.
constexpr double kMostShareForMessages = 0.25;

absl::StatusOr<Problem> ToWorkableProblem(const v1::Problem& stated, const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(Problem problem, ToProblem(stated, limits));
  const std::optional<Workable> workable = WorkableOf(stated);
  if (!workable) return problem;
  Findings findings;
  CheckNothingIsStranded(*workable, findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());
  return ToProblem(workable->problem, limits);
}

}  // namespace

struct Task::State : Brief {
  using Brief::Brief;

  Solution Answer(const Deadline& deadline, const SolverObserver& observer,
                  const PlanListener& on_plan) const {
    return plan_to_evaluate ? EvaluateRest(problem, history, *plan_to_evaluate, settings, deadline)
                            : SolveRest(problem, history, settings, deadline, observer, on_plan);
  }

  void StartFrom(const v1::Plan& in_force, Plan plan, const v1::Problem& stated) {
    if (IsForeign(in_force, plan, problem))
      findings.Warn(kLeftOut, "The plan to start from orders none of this problem's activities.");
    SearchSettings& search = settings.search;
    search.start_from = Book(stated, in_force, std::move(plan), limits, findings);
    search.prices_moves = !search.bookings.empty();
    earlier = ballast::ResultOf(in_force);
  }

  v1::LevellingStudy Study(const v1::Result& result, const TaskControl& control,
                           double seconds_so_far, const Deadline& deadline) const {
    // An earlier plan's edges keep the old limits, and a short search undoes few of them.
    v1::SolveOptions afresh = options;
    afresh.clear_freeze_until();
    afresh.clear_study_levelling();
    const auto solve = [&](const v1::Problem& variant, double seconds) {
      const Deadline own(seconds);
      const absl::StatusOr<Task> task = ForSolving(variant, afresh, limits);
      return task.ok() ? task->Run({.cancel = control.cancel, .max_seconds = own.SecondsLeft()})
                       : v1::Result();
    };
    return StudyLevelling(to_study.value(), result, solve, seconds_so_far, deadline);
  }

  Limits limits;
  Findings findings;
  std::optional<Plan> plan_to_evaluate;
  std::optional<v1::Result> earlier;  // What the plan to start from remembers.
  std::optional<v1::Problem> to_study;
  double seconds_to_read = 0;
};

Task::Task(std::shared_ptr<const State> state) : state_(std::move(state)) {}

absl::StatusOr<Task> Task::ForSolving(const v1::Problem& problem, const v1::SolveOptions& options,
                                      const Limits& limits) {
  const double start = Now();
  BALLAST_ASSIGN_OR_RETURN(Problem converted, ToWorkableProblem(problem, limits));
  v1::Plan in_force = OnClockOf(problem, options.start_from());
  for (int k = 0; k < in_force.baseline().activities_size(); ++k) {
    v1::Baseline::Entry& entry = *in_force.mutable_baseline()->mutable_activities(k);
    entry.set_frozen(options.has_freeze_until() && entry.nominal_start() < options.freeze_until());
  }
  const v1::SolveOptions requested = WithGoalOf(in_force, options);
  Findings findings;
  CheckOptions(requested, findings);
  CheckMethodFits(converted, requested, findings);
  CheckCanCertify(converted, {}, requested, findings);
  Plan plan =
      ToPlan(in_force, converted, UnknownIds::kIgnore, limits, "options.start_from", findings);
  if (options.has_freeze_until() && options.start_from().has_baseline() && !in_force.has_baseline())
    findings.Error("options.freeze_until",
                   "needs a plan to start from that has the problem's kind of clock");
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());

  auto state = std::make_shared<State>(problem, std::move(converted), in_force, plan, requested);
  state->limits = limits;
  if (options.has_start_from()) state->StartFrom(in_force, std::move(plan), problem);
  if (options.study_levelling()) state->to_study = problem;
  BALLAST_RETURN_IF_ERROR(
      FitToMemoryLimit(state->problem, limits, state->settings, state->findings));
  state->options.set_threads(state->settings.search.threads);
  state->seconds_to_read = Now() - start;
  return Task(std::move(state));
}

absl::StatusOr<Task> Task::ForEvaluating(const v1::Problem& problem, const v1::Plan& plan,
                                         const v1::SolveOptions& options, const Limits& limits) {
  const double start = Now();
  BALLAST_ASSIGN_OR_RETURN(Problem converted, ToWorkableProblem(problem, limits));
  const v1::SolveOptions applicable = WithGoalOf(plan, WithoutSearchOptions(options));
  Findings findings;
  CheckOptions(applicable, findings);
  CheckFieldsAreKnown(plan, "plan", findings);
  Plan given = ToPlan(plan, converted, UnknownIds::kRefuse, limits, "plan", findings);
  CheckCanCertify(converted, given, applicable, findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());

  auto state = std::make_shared<State>(problem, std::move(converted), OnClockOf(problem, plan),
                                       given, applicable);
  state->options = WithoutSearchOptions(state->options);
  state->plan_to_evaluate = std::move(given);
  // It is not revised, so it knows of no more outages than it did.
  v1::Baseline& baseline = *state->common_parts.mutable_baseline();
  plan.baseline().has_outage_digest() ? baseline.set_outage_digest(plan.baseline().outage_digest())
                                      : baseline.clear_outage_digest();
  BALLAST_RETURN_IF_ERROR(
      FitToMemoryLimit(state->problem, limits, state->settings, state->findings));
  state->seconds_to_read = Now() - start;
  return Task(std::move(state));
}

v1::Result Task::Run(const TaskControl& control) const {
  const double start = Now();
  const Deadline limit = control.DeadlineFor(TimeLimitOf(state_->options));
  // To write, store and send a result takes about twice as long as its request took to read.
  const Deadline deadline = limit.Earlier(
      std::min(3 * state_->seconds_to_read, kMostShareForMessages * limit.SecondsLeft()));

  ProgressRelay relay(control);
  const auto observer = [&](Phase phase, const SearchProgress& progress) {
    relay.Observe(Now() - start, phase, progress);
  };
  PlanListener on_plan;
  if (control.on_plan)
    on_plan = [&](const Plan& plan) { control.on_plan(state_->MessageOf(plan)); };
  const Solution solution = state_->Answer(
      state_->to_study ? deadline.Share(1 - kLevellingShare) : deadline, observer, on_plan);

  v1::Result result = state_->ResultOf(solution, state_->options, limit);
  for (const v1::Finding& finding : state_->findings.All()) AddFinding(finding, result);
  if (result.has_plan() && state_->earlier) {
    if (auto changes = ChangesBetween(*state_->earlier, result))
      *result.mutable_changes() = *std::move(changes);
  }
  if (result.has_plan() && state_->to_study)
    *result.mutable_levelling() = state_->Study(result, control, Now() - start, deadline);
  if (result.has_search()) relay.Summarise(Now() - start, *result.mutable_search());
  return result;
}

}  // namespace ballast
