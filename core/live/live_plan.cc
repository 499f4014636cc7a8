#include "core/live/live_plan.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/live/deviations.h"
#include "core/replan/replan.h"
#include "core/replan/situation.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

using Outcome = Solution::Outcome;

// A revision is a short search from the plan in force, so that it is quick and repeatable.
constexpr int64_t kRevisionIterations = 200;

// The most of the time limit that may go to a revision that keeps every lag and date.
constexpr double kShareForKeepingLimits = 0.6;

std::string DescribeRevision(const Problem& problem, const Conflict& fault) {
  std::string text = "The plan was no longer safe to follow";
  if (!fault.activities.empty()) {
    absl::StrAppend(&text, " for ", ListActivities(problem, fault.activities));
  }
  if (!fault.resources.empty()) {
    absl::StrAppend(&text, " on ", ListResources(problem, fault.resources));
  }
  return text + ", and has been revised.";
}

Conflict ConflictOf(Solution failure) {
  if (!failure.conflict.description.empty()) return std::move(failure.conflict);
  return {.description = "No way to go on was found, nor a proof that there is none."};
}

}  // namespace

LivePlan::LivePlan(const Problem& problem, History history, Plan plan, const char* news,
                   const Deadline& deadline)
    : problem_(problem),
      history_(std::move(history)),
      plan_(std::move(plan)),
      in_modes_(problem, plan_.modes),
      overruns_(SettleOverruns(*in_modes_, history_)),
      news_(news),
      outlook_(OutlookOf(*in_modes_, history_, plan_, deadline)) {}

std::optional<Guidance> LivePlan::Consult(bool with_forecast, const SolverSettings& settings,
                                          const Deadline& deadline) const {
  Guidance guidance{.warnings = DescribeWorkOutOfOrder(*in_modes_, history_, plan_)};
  Append(DescribeOverloads(*in_modes_, history_), guidance.warnings);
  Append(overruns_, guidance.warnings);
  Solution revision = needs_revision() ? Revise(settings, deadline, guidance.warnings) : Solution();
  if (revision.outcome != Outcome::kPlanFound && !outlook_.value().fault) {
    Follow(*in_modes_, plan_, outlook_.value(), guidance);
    if (with_forecast) {
      guidance.forecast = ForecastRest(problem_, history_, plan_, settings, deadline);
    }
    return guidance;
  }
  if (deadline.Cancelled() || (revision.outcome == Outcome::kNoPlanFound && deadline.Expired()))
    return std::nullopt;
  if (revision.outcome != Outcome::kPlanFound) {
    guidance.conflict = ConflictOf(std::move(revision));
    return guidance;
  }
  const ProblemInModes in_modes(problem_, revision.plan.modes);
  const Outlook outlook = OutlookOf(*in_modes, history_, revision.plan, {}).value();
  if (outlook.fault) {
    guidance.conflict = outlook.fault;
    return guidance;
  }
  Follow(*in_modes, revision.plan, outlook, guidance);
  guidance.revision = std::move(revision);
  return guidance;
}

void LivePlan::Follow(const Problem& in_modes, const Plan& plan, const Outlook& outlook,
                      Guidance& guidance) const {
  guidance.modes = plan.chooses() ? outlook.turn.value().modes : plan.modes;
  guidance.advice = Advise(*ProblemInModes(in_modes, guidance.modes), history_, plan, outlook);
  Append(DescribeComingMisses(in_modes, history_, outlook), guidance.warnings);
}

// Each attempt gives up more than the one before: nothing, the order, and then the lags and dates.
Solution LivePlan::Revise(SolverSettings settings, const Deadline& deadline,
                          Warnings& warnings) const {
  const Deadline first_deadline = deadline.Share(kShareForKeepingLimits);
  if (plan_.rules.empty() && news_ == nullptr) {
    Solution completed = EvaluateRest(problem_, history_, plan_, settings, first_deadline);
    if (completed.outcome == Outcome::kPlanFound) return completed;
  }

  settings.search.start_from = plan_;
  settings.search.iterations = kRevisionIterations;
  settings.search.stop_on_stall = false;
  Solution revision = SolveRest(problem_, history_, settings, first_deadline);
  const bool keeps_limits = revision.outcome == Outcome::kPlanFound;
  if (!keeps_limits && !outlook_.value().fault) return revision;
  if (!keeps_limits) revision = SolveRestWithoutLimits(problem_, history_, settings, deadline);
  if (revision.outcome != Outcome::kPlanFound) return revision;

  warnings.push_back(
      {Warning::Code::kRevised, news_ != nullptr
                                    ? absl::StrCat("The plan has been revised for ", news_, ".")
                                    : DescribeRevision(problem_, outlook_.value().fault.value())});
  if (keeps_limits) return revision;
  warnings.push_back(
      {Warning::Code::kLagGivenUp,
       "No plan was found that keeps every lag and date, so the revised one does not try to."});
  return ForecastRest(problem_, history_, revision.plan, settings, deadline);
}

}  // namespace ballast
