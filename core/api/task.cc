#include "core/api/task.h"

#include <algorithm>

#include "core/api/memory_limit.h"
#include "core/api/options_conversion.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/api/progress_relay.h"
#include "core/api/result_conversion.h"
#include "core/api/support_check.h"
#include "core/api/unknown_fields.h"
#include "core/formats/errors.h"
#include "core/replan/replan.h"
#include "core/solver/solver.h"

namespace ballast {
namespace {

// Reading the request and writing the result count against the time limit, up to this share of it.
constexpr double kMostShareForMessages = 0.25;

}  // namespace

struct Task::State {
  // `stated` has passed `ToProblem`, and `requested` has passed `CheckOptions`.
  State(const v1::Problem& stated, Problem converted, const v1::SolveOptions& requested)
      : problem(std::move(converted)),
        history(ToHistory(stated)),
        options(WithDefaults(requested)),
        settings(ToSettings(options)),
        echo(stated) {}

  Solution Answer(const Deadline& deadline, const SolverObserver& observer,
                  const PlanListener& on_plan) const {
    return plan_to_evaluate ? EvaluateRest(problem, history, *plan_to_evaluate, settings, deadline)
                            : SolveRest(problem, history, settings, deadline, observer, on_plan);
  }

  Problem problem;
  History history;
  v1::SolveOptions options;
  SolverSettings settings;
  std::optional<Plan> plan_to_evaluate;
  std::vector<std::string> warnings;
  double seconds_to_read = 0;
  ProblemEcho echo;
};

Task::Task(std::shared_ptr<const State> state) : state_(std::move(state)) {}

absl::StatusOr<Task> Task::ForSolving(const v1::Problem& problem, const v1::SolveOptions& options,
                                      const Limits& limits) {
  const double start = Now();
  BALLAST_ASSIGN_OR_RETURN(Problem converted, ToProblem(problem, limits));
  Findings findings;
  CheckOptions(options, findings);
  CheckMethodFits(converted, options, findings);
  CheckCanCertify(converted, {}, options, findings);
  Plan earlier = ToPlan(options.start_from(), converted, UnknownIds::kIgnore, limits,
                        "options.start_from", findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());

  auto state = std::make_shared<State>(problem, std::move(converted), options);
  if (options.has_start_from()) {
    if (IsForeign(options.start_from(), earlier, state->problem)) {
      state->warnings.emplace_back(
          "The plan to start from orders none of this problem's activities.");
    }
    state->settings.search.start_from = std::move(earlier);
  }
  BALLAST_RETURN_IF_ERROR(
      FitToMemoryLimit(state->problem, limits, state->settings, state->warnings));
  state->options.set_threads(state->settings.search.threads);
  state->seconds_to_read = Now() - start;
  return Task(std::move(state));
}

absl::StatusOr<Task> Task::ForEvaluating(const v1::Problem& problem, const v1::Plan& plan,
                                         const v1::SolveOptions& options, const Limits& limits) {
  const double start = Now();
  BALLAST_ASSIGN_OR_RETURN(Problem converted, ToProblem(problem, limits));
  const v1::SolveOptions applicable = WithoutSearchOptions(options);
  Findings findings;
  CheckOptions(applicable, findings);
  CheckFieldsAreKnown(plan, "plan", findings);
  Plan given = ToPlan(plan, converted, UnknownIds::kRefuse, limits, "plan", findings);
  CheckCanCertify(converted, given, applicable, findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());

  auto state = std::make_shared<State>(problem, std::move(converted), applicable);
  state->options = WithoutSearchOptions(state->options);
  state->plan_to_evaluate = std::move(given);
  BALLAST_RETURN_IF_ERROR(
      FitToMemoryLimit(state->problem, limits, state->settings, state->warnings));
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
  if (control.on_plan) {
    on_plan = [&](const Plan& plan) { control.on_plan(ToMessage(plan, state_->problem)); };
  }
  const Solution solution = state_->Answer(deadline, observer, on_plan);

  v1::Result result = ToResult(solution, state_->problem, state_->options);
  state_->echo.AddTo(result);
  for (const std::string& warning : state_->warnings) result.add_warnings(warning);
  if (result.has_search()) relay.Summarise(Now() - start, *result.mutable_search());
  return result;
}

}  // namespace ballast
