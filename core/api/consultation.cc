#include "core/api/consultation.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "core/api/baseline.h"
#include "core/api/brief.h"
#include "core/api/id_index.h"
#include "core/api/instructions.h"
#include "core/api/memory_limit.h"
#include "core/api/options_conversion.h"
#include "core/api/outages.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/api/support_check.h"
#include "core/api/unknown_fields.h"
#include "core/findings/errors.h"
#include "core/live/live_plan.h"
#include "proto/accessors.h"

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
  return WithGoalOf(request.plan(), options);
}

// The plan without the modes that work has not started in, or nothing if there are none.
std::optional<v1::Plan> WithoutOverruledModes(const v1::Plan& stated, const v1::Problem& problem,
                                              Findings& findings) {
  std::optional<v1::Plan> plan;
  for (const v1::Activity& activity : problem.activities()) {
    if (activity.actual_mode().empty()) continue;
    const auto planned = stated.modes().find(activity.id());
    if (planned == stated.modes().end() || planned->second == activity.actual_mode()) continue;
    if (!plan) {
      plan = stated;
      findings.Warn(v1::Finding::CODE_OFF_PLAN, OfActivity(activity.id()), Quoted(activity.id()),
                    " started in the mode ", Quoted(activity.actual_mode()), ", and the plan has ",
                    Quoted(planned->second), ".");
    }
    plan->mutable_modes()->erase(activity.id());
  }
  return plan;
}

// What has happened since the plan was made that could make another one better, or null.
const char* NewsFor(const v1::Plan& plan, const v1::Problem& stated,
                    const std::map<int, std::string>& stranded) {
  const v1::Baseline& baseline = plan.baseline();
  const auto has_choice = [](const v1::Activity& activity) {
    return activity.modes_size() > 1 && !activity.has_actual_start();
  };
  if (baseline.has_outage_digest()
          ? baseline.outage_digest() != OutageDigest(stated)
          : !stranded.empty() ||
                (HasOutageNow(stated) && std::ranges::any_of(stated.activities(), has_choice))) {
    return "a change in the resources' time off";
  }
  if (baseline.activities().empty()) return nullptr;
  // Only a revision can record whether its changeover was made.
  const IdIndex ids(stated.activities());
  for (const v1::Changeover& planned : baseline.changeovers()) {
    if (!ids.Find(planned.activity()) &&
        (planned.previous().empty() || ids.Find(planned.previous())))
      return "work that is gone";
  }
  const auto known = IdsIn(baseline);
  for (int i = 0; i < stated.activities_size(); ++i) {
    const v1::Activity& activity = stated.activities(i);
    if (!activity.has_actual_start() && !activity.imported().synthetic() && !stranded.contains(i) &&
        !known.contains(activity.id())) {
      return "new work";
    }
  }
  return nullptr;
}

// The problem may have changed since the plan was made, so what it does not bear out is ignored.
// That goes without saying if it `has_news`.
absl::StatusOr<Plan> ReadPlan(const v1::Plan& in_force, const v1::Problem& stated,
                              const Problem& problem, bool has_news, const Limits& limits,
                              Findings& findings) {
  Findings of_plan;
  CheckFieldsAreKnown(in_force, "plan", of_plan);
  const std::optional<v1::Plan> amended = WithoutOverruledModes(in_force, stated, findings);
  const v1::Plan& read = amended ? *amended : in_force;
  Plan plan = ToPlan(read, problem, UnknownIds::kWarn, limits, "plan", of_plan);
  BALLAST_RETURN_IF_ERROR(of_plan.ToStatus());
  const std::vector<v1::Finding> misfits = of_plan.All();
  if (misfits.empty()) return plan;

  const v1::Finding& first = misfits.front();
  if (IsForeign(read, plan, problem))
    return BadField(first.field(),
                    first.description() + ", and no other part of the plan fits this problem");
  if (!has_news) {
    findings.Warn(kLeftOut,
                  "Parts of the plan do not fit the problem, and are ignored. The first is ",
                  first.field(), ": ", first.description(), ".");
  }
  return plan;
}

v1::ConsultPlanRequest WithoutFreeze(v1::ConsultPlanRequest request) {
  for (auto& entry : *request.mutable_plan()->mutable_baseline()->mutable_activities())
    entry.clear_frozen();
  return request;
}

absl::Status OutOfTime(const Deadline& deadline, const char* step) {
  return deadline.Cancelled()
             ? absl::CancelledError("the call was cancelled")
             : absl::DeadlineExceededError(absl::StrCat("time ran out before the plan was ", step));
}

}  // namespace

struct Consultation::State : Brief {
  using Brief::Brief;

  void AddSteps(const Guidance& guidance, v1::ConsultPlanResponse& response) const {
    const Advice& advice = guidance.advice;
    for (const Advice::Step& step : advice.start_now) {
      if (!stranded.contains(step.activity))
        FillStep(step, problem, guidance.modes, *response.add_start_now());
    }
    for (const Advice::Step& step : advice.waiting) {
      if (!stranded.contains(step.activity))
        FillStep(step, problem, guidance.modes, *response.add_waiting());
    }
    if (advice.ask_again_at) response.set_ask_again_at(*advice.ask_again_at);
    for (const Changeover& changeover : advice.changeovers) {
      if (changeover.span.end > history.now + problem.instant())
        *response.add_changeovers() = ToMessage(changeover, problem);
    }
    for (const int i : advice.pause_now) response.add_pause_now(problem.activity(i).id);
    for (const auto& [i, resource] : stranded) {
      if (history.HasStarted(i)) {
        response.add_pause_now(problem.activity(i).id);
        continue;
      }
      v1::Step& step = *response.add_waiting();
      step.set_activity(problem.activity(i).id);
      step.add_waits()->set_cause(v1::Wait::CAUSE_RESOURCE);
      step.mutable_waits(0)->set_resource(resource);
    }
  }

  // The plan of a revision, whose baseline has nothing of the stranded work.
  v1::Plan RevisedPlan(v1::Result& result) const {
    v1::Plan plan = std::move(*result.mutable_plan());
    std::set<std::string> ids;
    for (const auto& entry : stranded) ids.insert(problem.activity(entry.first).id);
    EraseIf(*plan.mutable_baseline()->mutable_activities(),
            [&](const auto& entry) { return ids.contains(entry.activity()); });
    *plan.mutable_pauses() = in_force.pauses();
    return plan;
  }

  v1::Plan in_force;
  std::map<int, std::string> stranded;
  std::optional<LivePlan> live;
  std::optional<v1::ConsultPlanRequest> thawed;  // In case no revision can keep the freeze.
  Limits limits;
  Findings findings;
  bool wants_forecast = false;
  double seconds_to_check = 0;
};

Consultation::Consultation(std::shared_ptr<const State> state) : state_(std::move(state)) {}

absl::StatusOr<Consultation> Consultation::Of(const v1::ConsultPlanRequest& request,
                                              const Limits& limits, const TaskControl& control) {
  const double start = Now();
  const v1::SolveOptions options = ApplicableOptions(request);
  const Deadline deadline = control.DeadlineFor(TimeLimitOf(options));
  const v1::Problem& stated = request.problem();
  BALLAST_ASSIGN_OR_RETURN(Problem problem, ToProblem(stated, limits));
  const std::optional<Workable> workable = WorkableOf(stated);
  const v1::Problem& usable = workable ? workable->problem : stated;
  if (workable) {
    BALLAST_ASSIGN_OR_RETURN(problem, ToProblem(usable, limits));
  }
  std::map<int, std::string> stranded =
      workable ? workable->stranded : std::map<int, std::string>();

  v1::Plan in_force = OnClockOf(stated, request.plan());
  Findings findings;
  const char* news = NewsFor(in_force, stated, stranded);
  BALLAST_ASSIGN_OR_RETURN(Plan plan,
                           ReadPlan(in_force, usable, problem, news != nullptr, limits, findings));
  CheckOptions(options, findings);
  CheckCanCertify(problem, plan, options, findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());
  if (!stranded.empty()) findings.Warn(v1::Finding::CODE_STRANDED, DescribeStranded(*workable));

  auto state = std::make_shared<State>(usable, std::move(problem), in_force, plan, options);
  state->common_parts.mutable_baseline()->set_outage_digest(OutageDigest(stated));
  state->live.emplace(state->problem, state->history, plan, news, deadline);
  if (state->live->is_checked() && state->live->needs_revision()) {
    plan = state->Book(usable, in_force, std::move(plan), limits, findings);
    // The timetable of a plan that dispatches is only what it did once, at nominal durations.
    SearchSettings& search = state->settings.search;
    search.prices_moves = !search.bookings.empty() && in_force.priorities().empty();
    if (!state->frozen.empty()) {
      state->live.emplace(state->problem, state->history, std::move(plan), news, deadline);
      state->thawed = WithoutFreeze(request);
      state->limits = limits;
    }
  }
  if (!state->live->is_checked()) return OutOfTime(deadline, "checked");
  BALLAST_RETURN_IF_ERROR(FitToMemoryLimit(state->problem, limits, state->settings, findings));
  state->in_force = std::move(in_force);
  state->wants_forecast = request.include_forecast() && stranded.empty();
  state->stranded = std::move(stranded);
  state->findings = std::move(findings);
  state->seconds_to_check = Now() - start;
  return Consultation(std::move(state));
}

bool Consultation::is_quick() const {
  return !state_->wants_forecast && !state_->live.value().needs_revision();
}

absl::StatusOr<v1::ConsultPlanResponse> Consultation::Run(const TaskControl& control) const {
  const State& state = *state_;
  // The request's check has been made, and a revised plan needs one too.
  const Deadline deadline =
      control.DeadlineFor(TimeLimitOf(state.options)).Earlier(2 * state.seconds_to_check);
  const std::optional<Guidance> guidance = state.live.value().Consult(
      state.wants_forecast, state.settings, state.thawed ? deadline.Share(0.5) : deadline);
  if (state.thawed && (!guidance || guidance->conflict)) {
    const auto rest = [&] {
      return TaskControl{.cancel = control.cancel, .max_seconds = deadline.SecondsLeft()};
    };
    BALLAST_ASSIGN_OR_RETURN(const Consultation again, Of(*state.thawed, state.limits, rest()));
    BALLAST_ASSIGN_OR_RETURN(v1::ConsultPlanResponse response, again.Run(rest()));
    if (response.has_conflict()) return response;
    AddFinding(ToMessage(Warning{Warning::Code::kThawed,
                                 "No revision was found that keeps the freeze, so it has ended."}),
               response);
    return response;
  }
  if (!guidance) return OutOfTime(deadline, "revised");

  v1::ConsultPlanResponse response;
  for (const v1::Finding& finding : state.findings.All()) AddFinding(finding, response);
  for (const Warning& warning : guidance->warnings) AddFinding(ToMessage(warning), response);
  if (guidance->conflict) {
    *response.mutable_conflict() = ToMessage(*guidance->conflict, state.problem);
    return response;
  }
  state.AddSteps(*guidance, response);
  if (const std::optional<Solution>& solution =
          guidance->revision ? guidance->revision : guidance->forecast) {
    v1::Result result = state.ResultOf(*solution, WithoutSearchOptions(state.options), deadline);
    if (guidance->revision) *response.mutable_revised_plan() = state.RevisedPlan(result);
    result.clear_plan();
    result.clear_search();
    if (state.wants_forecast) *response.mutable_forecast() = std::move(result);
  }
  const v1::Plan& followed = response.has_revised_plan() ? response.revised_plan() : state.in_force;
  if (std::optional<v1::Plan> plan = WithInstructions(followed, *guidance, response, state))
    *response.mutable_revised_plan() = *std::move(plan);
  return response;
}

}  // namespace ballast
