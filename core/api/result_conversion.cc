#include "core/api/result_conversion.h"

#include <algorithm>
#include <array>
#include <functional>

#include "core/api/options_conversion.h"
#include "core/wording/wording.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

v1::Outcome ToMessage(Solution::Outcome outcome) {
  switch (outcome) {
    case Solution::Outcome::kPlanFound:
      return v1::OUTCOME_PLAN_FOUND;
    case Solution::Outcome::kInfeasible:
      return v1::OUTCOME_INFEASIBLE;
    case Solution::Outcome::kNoPlanFound:
      return v1::OUTCOME_NO_PLAN_FOUND;
    case Solution::Outcome::kPlanRejected:
      return v1::OUTCOME_PLAN_REJECTED;
  }
  return v1::OUTCOME_UNSPECIFIED;
}

v1::StopReason ToMessage(StopReason reason) {
  switch (reason) {
    case StopReason::kTimeLimit:
      return v1::STOP_REASON_TIME_LIMIT;
    case StopReason::kIterationLimit:
      return v1::STOP_REASON_ITERATION_LIMIT;
    case StopReason::kStalled:
      return v1::STOP_REASON_STALLED;
    case StopReason::kCancelled:
      return v1::STOP_REASON_CANCELLED;
    case StopReason::kProven:
      return v1::STOP_REASON_PROVEN;
  }
  return v1::STOP_REASON_UNSPECIFIED;
}

v1::LagReference::Kind ToMessage(Lag::Kind kind) {
  switch (kind) {
    case Lag::Kind::kMinLag:
      return v1::LagReference::KIND_MIN_LAG;
    case Lag::Kind::kMaxLag:
      return v1::LagReference::KIND_MAX_LAG;
    case Lag::Kind::kEarliestStart:
      return v1::LagReference::KIND_EARLIEST_START;
    case Lag::Kind::kLatestStart:
      return v1::LagReference::KIND_LATEST_START;
    case Lag::Kind::kLatestFinish:
      return v1::LagReference::KIND_LATEST_FINISH;
  }
  return v1::LagReference::KIND_UNSPECIFIED;
}

void NameLink(const Problem& problem, int link, v1::LinkReference& message) {
  message.set_index(link);
  message.set_id(problem.data().links[link].id);
}

void Fill(const Assessment::Bounds& bounds, v1::Bounds& message) {
  if (bounds.simulated) message.set_simulated(*bounds.simulated);
  if (bounds.chernoff) message.set_chernoff(*bounds.chernoff);
  if (bounds.any_correlation) message.set_any_correlation(*bounds.any_correlation);
  if (bounds.sla) message.set_sla(*bounds.sla);
  if (bounds.gnla) message.set_gnla(*bounds.gnla);
}

void Fill(const Assessment& assessment, const Problem& problem, v1::LagRisk& message) {
  const Assessment::LagRisk& risk = assessment.lag_risk;
  message.set_estimate(risk.estimate);
  message.set_upper(risk.upper);
  message.set_expected_misses(risk.expected_misses);
  const auto add = [&](double probability) -> v1::LagReference& {
    v1::LagAtRisk& added = *message.add_lags();
    added.set_probability(probability);
    return *added.mutable_lag();
  };
  for (int k = 0; k < std::ssize(risk.by_lag); ++k) {
    if (risk.by_lag[k] > 0) add(risk.by_lag[k]) = ReferenceTo(problem, k);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (assessment.activities[i].overrun_risk == 0) continue;
    v1::LagReference& lag = add(assessment.activities[i].overrun_risk);
    lag.set_kind(v1::LagReference::KIND_AVAILABILITY);
    lag.set_activity(problem.activity(i).id);
  }
  std::stable_sort(
      message.mutable_lags()->pointer_begin(), message.mutable_lags()->pointer_end(),
      [](const auto* a, const auto* b) { return a->probability() > b->probability(); });
}

void Fill(const Assessment::MakespanForecast& forecast, v1::MakespanForecast& message) {
  message.set_mean(forecast.mean);
  message.set_stddev(forecast.stddev);
  for (const Assessment::Quantile& quantile : forecast.quantiles) {
    v1::Quantile& added = *message.add_quantiles();
    added.set_probability(quantile.probability);
    added.set_time(quantile.time);
  }
  message.set_success_probability(forecast.success_probability);
  if (forecast.deadline_probability)
    message.set_deadline_probability(*forecast.deadline_probability);
}

void Fill(const Assessment::TimeRange& range, v1::TimeQuantiles& message) {
  message.set_p10(range.p10);
  message.set_p50(range.p50);
  message.set_p80(range.p80);
  message.set_p90(range.p90);
}

void Fill(const Assessment::ActivityForecast& forecast, v1::ActivityForecast& message) {
  message.set_nominal_start(forecast.nominal_start);
  message.set_nominal_finish(forecast.nominal_finish);
  Fill(forecast.start, *message.mutable_start());
  Fill(forecast.finish, *message.mutable_finish());
  message.set_robust_finish(forecast.robust_finish);
  message.set_criticality(forecast.criticality);
  if (forecast.due_probability) message.set_due_probability(*forecast.due_probability);
  message.set_lag_risk(forecast.lag_risk);
  if (const std::optional<double> start = forecast.nominal_changeover_start)
    message.set_nominal_changeover_start(*start);
  for (const auto [start, end] : forecast.nominal_pauses) {
    v1::ActivityForecast::Pause& added = *message.add_nominal_pauses();
    added.set_start(start);
    added.set_end(end);
  }
}

void Fill(const Assessment::Driver& driver, const Problem& problem, v1::Driver& message) {
  if (driver.kind == Assessment::Driver::Kind::kActivity) {
    message.set_activity(problem.activity(driver.index).id);
  } else {
    message.set_risk_event(problem.data().risk_events[driver.index].id);
  }
  message.set_time_saved(driver.time_saved);
}

void Fill(const Assessment& assessment, const Problem& problem, v1::Result& message) {
  message.set_robust_makespan(assessment.robust_makespan);
  message.set_bound(ballast::ToMessage(assessment.bound));
  message.set_nominal_makespan(assessment.nominal_makespan);
  if (assessment.expected_tardiness) message.set_expected_tardiness(*assessment.expected_tardiness);
  Fill(assessment.bounds, *message.mutable_bounds());
  Fill(assessment, problem, *message.mutable_lag_risk());
  Fill(assessment.makespan, *message.mutable_makespan());
  for (int i = 0; i < problem.activity_count(); ++i) {
    v1::ActivityForecast& added = *message.add_activities();
    added.set_id(problem.activity(i).id);
    const std::vector<Mode>& modes = problem.activity(i).modes;
    if (!modes.empty()) added.set_mode(modes[assessment.activities[i].mode].id);
    Fill(assessment.activities[i], added);
  }
  for (const Assessment::Driver& driver : assessment.drivers) {
    Fill(driver, problem, *message.add_drivers());
  }
}

}  // namespace

v1::LagReference ReferenceTo(const Problem& problem, int position) {
  v1::LagReference message;
  const Lag& lag = problem.lags()[position];
  message.set_kind(ToMessage(lag.kind));
  if (const std::optional<int> leaving = problem.LeavingResource(lag)) {
    message.set_kind(v1::LagReference::KIND_AVAILABILITY);
    message.set_resource(problem.data().resources[*leaving].id);
  }
  if (lag.kind == Lag::Kind::kMinLag || lag.kind == Lag::Kind::kMaxLag) {
    NameLink(problem, lag.source, *message.mutable_link());
  } else {
    message.set_activity(problem.activity(lag.source).id);
  }
  return message;
}

v1::Finding ToMessage(const Warning& warning) {
  // In the order of `Warning::Code`.
  constexpr std::array kCodes = {
      v1::Finding::CODE_SHORT_OF_TIME,  v1::Finding::CODE_NO_PLAN,
      v1::Finding::CODE_RULE_IS_BETTER, v1::Finding::CODE_LAG_GIVEN_UP,
      v1::Finding::CODE_LAG_AT_RISK,    v1::Finding::CODE_OVERLOAD,
      v1::Finding::CODE_OVERRUN,        v1::Finding::CODE_UNUSED_EVIDENCE,
      v1::Finding::CODE_OFF_PLAN,       v1::Finding::CODE_REVISED,
      v1::Finding::CODE_THAWED};
  Phrase phrase(warning.text);
  phrase.activities = warning.activities;
  phrase.resource = warning.resource;
  if (warning.code == Warning::Code::kRuleIsBetter)
    phrase.Append(Cure{"policy", "", "POLICY_DISPATCH"});
  return phrase.ToFinding(v1::Finding::SEVERITY_WARNING, kCodes[static_cast<int>(warning.code)]);
}

v1::Conflict ToMessage(const Conflict& conflict, const Problem& problem) {
  v1::Conflict message;
  const std::vector<Resource>& resources = problem.data().resources;
  for (const int i : conflict.activities) message.add_activities(problem.activity(i).id);
  const auto is_stated = [&](int link) { return !problem.data().links[link].is_frozen; };
  for (const int link : conflict.links) {
    if (is_stated(link)) NameLink(problem, link, *message.add_links());
  }
  for (const int resource : conflict.resources) message.add_resources(resources[resource].id);
  message.set_description(conflict.description + (std::ranges::all_of(conflict.links, is_stated)
                                                      ? ""
                                                      : " A shorter freeze may allow a plan."));
  message.set_minimal(conflict.minimal);
  for (const Conflict::CapacityRemedy& remedy : conflict.capacity_remedies) {
    v1::Remedy& added = *message.add_remedies();
    added.set_resource(resources[remedy.resource].id);
    added.set_value(remedy.capacity);
    added.set_description(DescribeRemedy(problem, remedy));
  }
  for (const Conflict::LagRemedy& remedy : conflict.lag_remedies) {
    const Lag& lag = problem.lags()[remedy.lag];
    if (!lag.is_date() && !is_stated(lag.source)) continue;
    v1::Remedy& added = *message.add_remedies();
    *added.mutable_lag() = ReferenceTo(problem, remedy.lag);
    added.set_value(remedy.value);
    added.set_description(DescribeRemedy(problem, remedy));
  }
  return message;
}

v1::Result ToResult(const Solution& solution, const Problem& problem,
                    const v1::SolveOptions& options) {
  v1::Result result;
  result.set_outcome(ToMessage(solution.outcome));
  if (solution.outcome == Solution::Outcome::kPlanFound) {
    result.set_lower_bound(solution.lower_bound);
    Fill(solution.assessment, problem, result);
    if (const std::optional<PlainRule>& rule = solution.plain_rule) {
      v1::PlainRule& message = *result.mutable_plain_rule();
      message.set_name(rule->name);
      message.set_robust_makespan(rule->robust_makespan);
      if (result.has_expected_tardiness()) message.set_expected_tardiness(rule->tardiness);
      message.set_lag_risk(rule->lag_risk);
    }
    result.mutable_lag_risk()->set_target_met(result.lag_risk().upper() <= options.lag_risk());
    // The assessment has a warning of its own for a simulated bound that is missing.
    if (result.bound() != options.bound() && options.bound() != v1::BOUND_SIMULATED) {
      AddFinding(Phrase("The bound asked for cannot be given: it needs a fixed order, independent "
                        "durations and times that add up, or it overflows, or time ran out. The "
                        "robust makespan is the least of the other bounds.")
                     .ToFinding(v1::Finding::SEVERITY_WARNING, v1::Finding::CODE_OTHER_BOUND),
                 result);
    }
  } else if (solution.outcome != Solution::Outcome::kNoPlanFound) {
    *result.mutable_conflict() = ToMessage(solution.conflict, problem);
  }
  for (const Warning& warning : solution.assessment.warnings)
    AddFinding(ballast::ToMessage(warning), result);
  if (solution.stop_reason) {
    result.mutable_search()->set_stop_reason(ToMessage(*solution.stop_reason));
    result.mutable_search()->set_iteration_count(solution.iterations);
  }
  *result.mutable_options() = options;
  return result;
}

ProblemEcho::ProblemEcho(const v1::Problem& stated) {
  echo_.set_time_unit(stated.time_unit());
  echo_.set_start_date(stated.start_date());
  for (const v1::Activity& activity : stated.activities()) {
    v1::ActivityForecast& repeated = *echo_.add_activities();
    repeated.set_name(activity.name());
    *repeated.mutable_labels() = activity.labels();
    repeated.set_wbs(activity.wbs());
    if (activity.has_imported()) *repeated.mutable_imported() = activity.imported();
  }
  for (const v1::Resource& resource : stated.resources()) {
    v1::ResourceForecast& repeated = *echo_.add_resources();
    repeated.set_name(resource.name());
    repeated.set_unit_scale(resource.unit_scale());
  }
  *echo_.mutable_findings() = stated.findings();
}

void ProblemEcho::AddTo(v1::Result& result) const {
  result.set_time_unit(echo_.time_unit());
  result.set_start_date(echo_.start_date());
  for (int i = 0; i < result.activities_size(); ++i) {
    result.mutable_activities(i)->MergeFrom(echo_.activities(i));
  }
  for (int r = 0; r < result.resources_size(); ++r)
    result.mutable_resources(r)->MergeFrom(echo_.resources(r));
  for (const v1::Finding& finding : echo_.findings()) AddFinding(finding, result);
}

}  // namespace ballast
