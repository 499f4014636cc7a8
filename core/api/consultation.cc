#include "core/api/consultation.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/api/memory_limit.h"
#include "core/api/options_conversion.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/api/result_conversion.h"
#include "core/api/support_check.h"
#include "core/api/unknown_fields.h"
#include "core/formats/errors.h"
#include "core/live/live_plan.h"

namespace ballast {
namespace {

v1::Wait::Cause CauseMessage(Advice::Wait::Cause cause) {
  using Cause = Advice::Wait::Cause;
  switch (cause) {
    case Cause::kStart:
      return v1::Wait::CAUSE_START;
    case Cause::kFinish:
      return v1::Wait::CAUSE_FINISH;
    case Cause::kTime:
      return v1::Wait::CAUSE_TIME;
    case Cause::kChangeover:
      return v1::Wait::CAUSE_CHANGEOVER;
    case Cause::kCalendar:
      return v1::Wait::CAUSE_CALENDAR;
    case Cause::kResource:
      return v1::Wait::CAUSE_RESOURCE;
    case Cause::kForeseenLink:
      return v1::Wait::CAUSE_FORESEEN_LINK;
  }
  return v1::Wait::CAUSE_UNSPECIFIED;
}

void FillStep(const Advice::Step& step, const Problem& problem, const std::vector<int>& modes,
              v1::Step& message) {
  const Activity& activity = problem.activity(step.activity);
  message.set_activity(activity.id);
  if (!activity.modes.empty()) message.set_mode(activity.modes[modes[step.activity]].id);
  message.set_expected_start(step.expected_start);
  for (const Advice::Wait& wait : step.waits) {
    v1::Wait& added = *message.add_waits();
    added.set_cause(CauseMessage(wait.cause));
    if (wait.reference != kOrigin) added.set_reference(problem.activity(wait.reference).id);
    if (wait.resource != Advice::kNoResource) {
      added.set_resource(problem.data().resources[wait.resource].id);
    }
    if (wait.until) added.set_until(*wait.until);
  }
}

// Those of the request's options that apply, with the plan's own policy.
v1::SolveOptions ApplicableOptions(const v1::ConsultPlanRequest& request) {
  v1::SolveOptions options = WithoutSearchOptions(request.options());
  options.set_objective(request.options().objective());
  options.set_seed(request.options().seed());
  if (!request.plan().priorities().empty()) options.set_policy(v1::POLICY_DISPATCH);
  return options;
}

// The plan without the modes that work has not started in, or nothing if there are none.
std::optional<v1::Plan> WithoutOverruledModes(const v1::ConsultPlanRequest& request,
                                              std::vector<std::string>& warnings) {
  std::optional<v1::Plan> plan;
  for (const v1::Activity& activity : request.problem().activities()) {
    if (activity.actual_mode().empty()) continue;
    const auto planned = request.plan().modes().find(activity.id());
    if (planned == request.plan().modes().end() || planned->second == activity.actual_mode()) {
      continue;
    }
    if (!plan) {
      plan = request.plan();
      warnings.push_back(absl::StrCat(Quoted(activity.id()), " started in the mode ",
                                      Quoted(activity.actual_mode()), ", and the plan has ",
                                      Quoted(planned->second), "."));
    }
    plan->mutable_modes()->erase(activity.id());
  }
  return plan;
}

// The problem may have changed since the plan was made, so what it does not bear out is ignored.
Plan ReadPlan(const v1::ConsultPlanRequest& request, const Problem& problem, const Limits& limits,
              Findings& findings, std::vector<std::string>& warnings) {
  CheckFieldsAreKnown(request.plan(), "plan", findings);
  const std::optional<v1::Plan> amended = WithoutOverruledModes(request, warnings);
  const v1::Plan& stated = amended ? *amended : request.plan();
  Plan plan = ToPlan(stated, problem, UnknownIds::kWarn, limits, "plan", findings);
  if (findings.kept().warnings().empty()) return plan;

  const v1::Finding& first = findings.kept().warnings(0);
  if (IsForeign(stated, plan, problem)) {
    findings.Error(first.field().c_str(),
                   first.description() + ", and no other part of the plan fits this problem");
  }
  warnings.push_back(absl::StrCat("Parts of the plan do not fit the problem, and are ignored. ",
                                  "The first is ", first.field(), ": ", first.description(), "."));
  return plan;
}

}  // namespace

struct Consultation::State {
  State(const v1::ConsultPlanRequest& request, Problem converted, Plan plan,
        std::vector<std::string> plan_warnings)
      : problem(std::move(converted)),
        live(problem, ToHistory(request.problem()), std::move(plan)),
        options(WithDefaults(ApplicableOptions(request))),
        settings(ToSettings(options)),
        warnings(std::move(plan_warnings)) {
    if (request.include_forecast()) forecast_echo.emplace(request.problem());
  }

  Problem problem;
  LivePlan live;
  v1::SolveOptions options;
  SolverSettings settings;
  std::vector<std::string> warnings;
  std::optional<ProblemEcho> forecast_echo;  // Set if a forecast is wanted.
};

Consultation::Consultation(std::shared_ptr<const State> state) : state_(std::move(state)) {}

absl::StatusOr<Consultation> Consultation::Of(const v1::ConsultPlanRequest& request,
                                              const Limits& limits) {
  Findings of_problem;
  std::optional<Problem> problem = ToProblem(request.problem(), limits, of_problem);
  if (!problem) return of_problem.ToStatus();

  Findings findings;
  std::vector<std::string> warnings;
  CheckOptions(ApplicableOptions(request), findings);
  Plan plan = ReadPlan(request, *problem, limits, findings, warnings);
  CheckCanCertify(*problem, plan, request.options(), findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());
  auto state =
      std::make_shared<State>(request, *std::move(problem), std::move(plan), std::move(warnings));
  BALLAST_RETURN_IF_ERROR(
      FitToMemoryLimit(state->problem, limits, state->settings, state->warnings));
  return Consultation(std::move(state));
}

bool Consultation::is_quick() const {
  return !state_->forecast_echo && !state_->live.needs_revision();
}

v1::ConsultPlanResponse Consultation::Run(const TaskControl& control) const {
  const Problem& problem = state_->problem;
  const Guidance guidance =
      state_->live.Consult(state_->forecast_echo.has_value(), state_->settings,
                           control.DeadlineFor(TimeLimitOf(state_->options)));

  v1::ConsultPlanResponse response;
  for (const Advice::Step& step : guidance.advice.start_now) {
    FillStep(step, problem, guidance.modes, *response.add_start_now());
  }
  for (const Advice::Step& step : guidance.advice.waiting) {
    FillStep(step, problem, guidance.modes, *response.add_waiting());
  }
  if (guidance.advice.ask_again_at) response.set_ask_again_at(*guidance.advice.ask_again_at);
  for (const std::string& warning : state_->warnings) response.add_warnings(warning);
  for (const std::string& warning : guidance.warnings) response.add_warnings(warning);
  if (guidance.revised_plan) {
    *response.mutable_revised_plan() = ToMessage(*guidance.revised_plan, problem);
  }
  if (guidance.conflict) *response.mutable_conflict() = ToMessage(*guidance.conflict, problem);
  if (guidance.forecast) {
    v1::Result& forecast = *response.mutable_forecast();
    forecast = ToResult(*guidance.forecast, problem, WithoutSearchOptions(state_->options));
    forecast.clear_plan();
    forecast.clear_search();
    state_->forecast_echo->AddTo(forecast);
  }
  return response;
}

}  // namespace ballast
