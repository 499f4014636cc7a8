#include "core/api/explanation.h"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/api/plan_conversion.h"
#include "core/api/result_conversion.h"
#include "core/base/infinity.h"
#include "core/explain/rule_reasons.h"
#include "core/model/problem_in_modes.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

// In the order of `RuleReason::Kind`.
constexpr std::array kReasons = {v1::StartRule::REASON_LINK,       v1::StartRule::REASON_IMPLIED,
                                 v1::StartRule::REASON_CHANGEOVER, v1::StartRule::REASON_HOLD,
                                 v1::StartRule::REASON_RESOURCE,   v1::StartRule::REASON_FREEZE,
                                 v1::StartRule::REASON_HOLD_BACK};

Execution TimetableIn(const v1::Result& result, const Problem& problem, const Plan& plan) {
  Execution times{.modes = plan.modes};
  for (int i = 0; const v1::ActivityForecast& activity : result.activities()) {
    times.starts.push_back(activity.nominal_start());
    times.finishes.push_back(activity.nominal_finish());
    times.changeover_starts.emplace_back(activity.nominal_changeover_start());
    for (const auto& pause : activity.nominal_pauses())
      times.pauses.push_back({i, {pause.start(), pause.end()}});
    const std::vector<Mode>& modes = problem.activity(i).modes;
    if (const auto mode = std::ranges::find(modes, activity.mode(), &Mode::id); mode != modes.end())
      times.modes[i] = static_cast<int>(mode - modes.begin());
    ++i;
  }
  return times;
}

void Fill(const std::vector<Usage::Level>& profile,
          google::protobuf::RepeatedPtrField<v1::ResourceForecast::Level>& levels) {
  for (const auto [time, units] : profile) {
    v1::ResourceForecast::Level& level = *levels.Add();
    level.set_time(time);
    level.set_units(units);
  }
}

void Fill(const Usage& usage, const Problem& problem, const Resource& resource,
          v1::ResourceForecast& message) {
  message.set_id(resource.id);
  message.set_machine(resource.capacity == 1 && !resource.is_consumable);
  message.set_utilisation(usage.utilisation);
  for (const auto& [activity, claim, span, changeover] : usage.sequence) {
    const int place = message.sequence_size();
    v1::ResourceForecast::Use& use = *message.add_sequence();
    use.set_activity(problem.activity(activity).id);
    use.set_units(claim.units);
    use.set_start(span.start);
    use.set_release(span.end);
    if (!changeover) continue;
    *use.mutable_changeover() = ToMessage(*changeover, problem);
    if (place > 0) use.mutable_changeover()->set_previous(message.sequence(place - 1).activity());
    message.set_changeover_time(message.changeover_time() + changeover->time);
  }
  if (!message.machine()) Fill(usage.load, *message.mutable_load());
  Fill(usage.capacity, *message.mutable_capacity());
}

// The engine takes a changeover that has to follow another to be one with it.
void PostponeChangeovers(const std::vector<Usage>& usages, v1::Result& result) {
  std::map<int, double> starts;
  for (const Usage& usage : usages) {
    for (const Usage::Use& use : usage.sequence) {
      if (!use.changeover) continue;
      double& start = starts.try_emplace(use.activity, kInfinity).first->second;
      start = std::min(start, use.changeover->span.start);
    }
  }
  for (const auto& [i, start] : starts) {
    v1::ActivityForecast& activity = *result.mutable_activities(i);
    if (activity.has_nominal_changeover_start() && activity.nominal_changeover_start() < start)
      activity.set_nominal_changeover_start(start);
  }
}

void DescribeLags(const Problem& problem, v1::LagRisk& risk) {
  const auto key_of = [](const v1::LagReference& lag) {
    return std::tuple(lag.kind(), lag.link().index(), lag.activity(), lag.resource());
  };
  std::map<decltype(key_of({})), v1::LagAtRisk*> at_risk;
  for (v1::LagAtRisk& lag : *risk.mutable_lags()) {
    at_risk[key_of(lag.lag())] = &lag;
    lag.set_description(QuotedId(lag.lag().activity()) + " must finish while it has its resources");
  }
  for (int k = 0; k < std::ssize(problem.lags()) && !at_risk.empty(); ++k) {
    if (!problem.lags()[k].is_missable()) continue;
    if (const auto found = at_risk.extract(key_of(ReferenceTo(problem, k))))
      found.mapped()->set_description(DescribeLag(problem, problem.lags()[k]));
  }
}

}  // namespace

void Explain(const Problem& problem, const History& history, const Plan& plan,
             const Deadline& deadline, v1::Result& result) {
  const Execution times = TimetableIn(result, problem, plan);
  const ProblemInModes in_modes(problem, times.modes);
  double end = std::max(result.robust_makespan(), result.nominal_makespan());
  for (const v1::ActivityForecast& activity : result.activities())
    end = std::max(end, activity.finish().p90());
  const std::vector<Usage> usages = UsageOf(*in_modes, history, times, end);
  const std::vector<Resource>& resources = problem.data().resources;
  result.clear_resources();
  for (int r = 0; r < problem.resource_count(); ++r)
    Fill(usages[r], problem, resources[r], *result.add_resources());
  if (!history.changeovers.empty()) PostponeChangeovers(usages, result);

  const std::vector<RuleReason> reasons = ExplainRules(*in_modes, history, plan, usages, deadline);
  for (auto reason = reasons.begin();
       v1::StartRule & rule : *result.mutable_plan()->mutable_start_rules()) {
    if (rule.kind() == v1::StartRule::KIND_CHOSEN) continue;
    rule.set_reason(kReasons[static_cast<int>(reason->kind)]);
    if (const std::optional<int> resource = reason++->resource)
      rule.set_resource(resources[*resource].id);
  }
  DescribeLags(*in_modes, *result.mutable_lag_risk());
}

}  // namespace ballast
