#include "core/api/baseline.h"

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "core/api/id_index.h"
#include "core/dates/clock.h"
#include "core/report/compare/comparison.h"
#include "core/report/plan_view.h"
#include "proto/accessors.h"

namespace ballast {

v1::Goal GoalOf(const v1::SolveOptions& options) {
  v1::Goal goal;
  goal.set_objective(options.objective());
  goal.set_policy(options.policy());
  if (options.has_risk()) goal.set_risk(options.risk());
  if (options.has_lag_risk()) goal.set_lag_risk(options.lag_risk());
  return goal;
}

void Remember(v1::Result& result, const std::set<std::string>& frozen) {
  v1::Plan& plan = *result.mutable_plan();
  if (!plan.has_goal()) *plan.mutable_goal() = GoalOf(result.options());
  v1::Baseline& baseline = *plan.mutable_baseline();
  baseline.set_time_unit(result.time_unit());
  baseline.set_start_date(result.start_date());
  baseline.set_robust_makespan(result.robust_makespan());
  baseline.clear_activities();
  for (const v1::ActivityForecast& activity : result.activities()) {
    if (!report::IsShown(activity)) continue;
    v1::Baseline::Entry& entry = *baseline.add_activities();
    entry.set_activity(activity.id());
    const auto planned = plan.modes().find(activity.id());
    entry.set_mode(planned != plan.modes().end() ? planned->second : activity.mode());
    entry.set_nominal_start(activity.nominal_start());
    entry.set_nominal_finish(activity.nominal_finish());
    entry.set_median_finish(activity.finish().p50());
    if (activity.has_due_probability()) entry.set_due_probability(activity.due_probability());
    entry.set_frozen(frozen.contains(activity.id()));
  }
  baseline.clear_changeovers();
  if (plan.has_choices()) return;
  for (const v1::ResourceForecast& resource : result.resources()) {
    for (const v1::ResourceForecast::Use& use : resource.sequence()) {
      if (use.has_changeover()) *baseline.add_changeovers() = use.changeover();
    }
  }
}

v1::SolveOptions WithGoalOf(const v1::Plan& plan, v1::SolveOptions options) {
  const v1::Goal& goal = plan.goal();
  if (!options.has_risk() && goal.has_risk()) options.set_risk(goal.risk());
  if (!options.has_lag_risk() && goal.has_lag_risk()) options.set_lag_risk(goal.lag_risk());
  if (options.method() == v1::METHOD_PAPER) return options;  // It has one objective and one policy.
  if (options.objective() == v1::OBJECTIVE_UNSPECIFIED) options.set_objective(goal.objective());
  if (options.policy() == v1::POLICY_UNSPECIFIED)
    options.set_policy(plan.priorities().empty() ? goal.policy() : v1::POLICY_DISPATCH);
  return options;
}

v1::Plan OnClockOf(const v1::Problem& stated, v1::Plan plan) {
  if (!plan.has_baseline()) return plan;
  v1::Baseline& baseline = *plan.mutable_baseline();
  const absl::StatusOr<Rebasing> rebasing = RebasingBetween(
      {baseline.start_date(), baseline.time_unit()}, {stated.start_date(), stated.time_unit()});
  if (!rebasing.ok()) {
    plan.clear_baseline();
    plan.clear_changeovers();
    plan.clear_pauses();
    return plan;
  }
  const Rebasing rebase = *rebasing;
  baseline.set_start_date(stated.start_date());
  baseline.set_time_unit(stated.time_unit());
  baseline.set_now(rebase(baseline.now()));
  if (baseline.has_robust_makespan())
    baseline.set_robust_makespan(rebase(baseline.robust_makespan()));
  for (v1::Baseline::Entry& entry : *baseline.mutable_activities()) {
    entry.set_nominal_start(rebase(entry.nominal_start()));
    entry.set_nominal_finish(rebase(entry.nominal_finish()));
    entry.set_median_finish(rebase(entry.median_finish()));
  }
  for (auto* changeovers : {plan.mutable_changeovers(), baseline.mutable_changeovers()}) {
    for (v1::Changeover& changeover : *changeovers) {
      changeover.set_start(rebase(changeover.start()));
      changeover.set_end(rebase(changeover.end()));
      changeover.set_time(rebase.scale * changeover.time());
    }
  }
  for (v1::Pause& pause : *plan.mutable_pauses()) {
    pause.set_start(rebase(pause.start()));
    if (pause.has_end()) pause.set_end(rebase(pause.end()));
  }
  return plan;
}

absl::flat_hash_set<std::string_view> IdsIn(const v1::Baseline& baseline) {
  absl::flat_hash_set<std::string_view> ids(baseline.activities_size());
  for (const v1::Baseline::Entry& entry : baseline.activities()) ids.insert(entry.activity());
  return ids;
}

std::vector<Booking> BookingsOf(const v1::Plan& plan, const v1::Problem& stated,
                                const Problem& problem, const History& history) {
  std::vector<Booking> bookings;
  if (plan.baseline().activities().empty()) return bookings;
  const IdIndex ids(stated.activities());
  std::vector<bool> is_booked(problem.activity_count());
  for (const v1::Baseline::Entry& entry : plan.baseline().activities()) {
    const std::optional<int> i = ids.Find(entry.activity());
    if (!i || history.HasStarted(*i) || is_booked[*i]) continue;
    const std::vector<Mode>& modes = problem.activity(*i).modes;
    const auto mode = std::ranges::find(modes, entry.mode(), &Mode::id);
    if (mode == modes.end() && !modes.empty()) continue;
    is_booked[*i] = true;
    bookings.push_back({*i,
                        static_cast<int>(mode - modes.begin()),
                        {entry.nominal_start(), entry.nominal_finish()},
                        entry.frozen()});
  }
  std::ranges::stable_sort(bookings, {}, [](const Booking& booking) {
    return std::pair(booking.span.start, booking.span.end);
  });
  return bookings;
}

v1::Result ResultOf(const v1::Plan& plan) {
  v1::Result result;
  *result.mutable_plan()->mutable_edges() = plan.edges();
  *result.mutable_plan()->mutable_modes() = plan.modes();
  *result.mutable_plan()->mutable_priorities() = plan.priorities();
  const v1::Baseline& baseline = plan.baseline();
  if (!baseline.has_robust_makespan()) return result;
  result.set_time_unit(baseline.time_unit());
  result.set_start_date(baseline.start_date());
  result.set_robust_makespan(baseline.robust_makespan());
  result.mutable_options()->set_risk(plan.goal().risk());
  for (const v1::Baseline::Entry& entry : baseline.activities()) {
    v1::ActivityForecast& activity = *result.add_activities();
    activity.set_id(entry.activity());
    activity.set_mode(entry.mode());
    activity.set_nominal_start(entry.nominal_start());
    activity.set_nominal_finish(entry.nominal_finish());
    activity.mutable_finish()->set_p50(entry.median_finish());
    if (entry.has_due_probability()) activity.set_due_probability(entry.due_probability());
  }
  return result;
}

std::optional<v1::Comparison> ChangesBetween(const v1::Result& earlier, const v1::Result& result) {
  absl::StatusOr<v1::Comparison> whole = Compare(earlier, result);
  if (!whole.ok()) return std::nullopt;
  // A baseline has none of these.
  whole->clear_nominal_makespan();
  whole->clear_expected_tardiness();
  whole->clear_lag_risk();
  whole->clear_deadline_probability();
  whole->clear_quantiles();
  whole->clear_drivers();

  std::set<std::string> reordered;
  for (const v1::Edge& pair : whole->reordered())
    reordered.insert({pair.predecessor(), pair.successor()});
  const auto is_as_it_was = [&](const v1::Comparison::ActivityChange& change) {
    return (change.finish().has_before() || !earlier.has_robust_makespan()) &&
           change.finish().has_after() && change.mode_after().empty() && !change.promise_broken() &&
           !reordered.contains(change.id());
  };
  EraseIf(*whole->mutable_activities(), is_as_it_was);
  return *std::move(whole);
}

}  // namespace ballast
