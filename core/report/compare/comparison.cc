#include "core/report/compare/comparison.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/dates/clock.h"
#include "core/report/plan_view.h"

namespace ballast {
namespace report {
namespace {

using Comparison = v1::Comparison;

absl::StatusOr<Rebasing> RebasingOf(const v1::Result& before, const v1::Result& after) {
  if (!before.has_robust_makespan()) return Rebasing();  // It has no times.
  return RebasingBetween({before.start_date(), before.time_unit()},
                         {after.start_date(), after.time_unit()});
}

// A stored result may have been edited, and no axis could be drawn for such times.
absl::Status CheckTimes(const v1::Result& result) {
  constexpr double kLargest = 1e18;
  std::vector<double> times = {result.robust_makespan(), result.nominal_makespan()};
  for (const v1::Quantile& point : result.makespan().quantiles()) times.push_back(point.time());
  for (const double time : times) {
    if (time >= 0 && time <= kLargest) continue;
    return absl::InvalidArgumentError(absl::StrCat("a result gives the impossible finish ", time));
  }
  return absl::OkStatus();
}

double Size(const Comparison::Change& change) { return std::abs(change.after() - change.before()); }

void CompareFigures(const v1::Result& before, const v1::Result& after, Rebasing rebase,
                    Comparison& out) {
  const auto fill = [&](const v1::Result& result, Rebasing onto, auto set) {
    if (!result.has_robust_makespan()) return;
    const double risk = after.options().risk();
    const std::optional<double> promise = IsSameChance(result.options().risk(), risk)
                                              ? result.robust_makespan()
                                              : FinishAt(result.makespan(), 1 - risk);
    set(out.mutable_risk(), result.options().risk());
    if (promise) set(out.mutable_robust_makespan(), onto(*promise));
    set(out.mutable_nominal_makespan(), onto(result.nominal_makespan()));
    set(out.mutable_lag_risk(), result.lag_risk().estimate());
    if (result.has_expected_tardiness()) {
      set(out.mutable_expected_tardiness(), onto.scale * result.expected_tardiness());
    }
    if (result.makespan().has_deadline_probability()) {
      set(out.mutable_deadline_probability(), result.makespan().deadline_probability());
    }
  };
  fill(before, rebase, std::mem_fn(&Comparison::Change::set_before));
  fill(after, Rebasing(), std::mem_fn(&Comparison::Change::set_after));

  for (const v1::Quantile& point : after.makespan().quantiles()) {
    Comparison::QuantileChange& both = *out.add_quantiles();
    both.set_probability(point.probability());
    both.mutable_time()->set_after(point.time());
    if (const std::optional<double> time = FinishAt(before.makespan(), point.probability())) {
      both.mutable_time()->set_before(rebase(*time));
    }
  }
}

void CompareActivities(const v1::Result& before, const v1::Result& after, Rebasing rebase,
                       Comparison& out) {
  std::unordered_map<std::string, Comparison::ActivityChange*> by_id;
  const auto fill = [&](const v1::Result& result, Rebasing onto, auto set) {
    const PlanView plan(v1::Problem::default_instance(), result);
    for (const v1::ActivityForecast* activity : plan.activities()) {
      const v1::ActivityForecast& forecast = *activity;
      Comparison::ActivityChange*& change = by_id[forecast.id()];
      if (change == nullptr) change = out.add_activities();
      change->set_id(forecast.id());
      change->set_name(forecast.name());
      change->set_milestone(IsMilestone(forecast));
      set(change->mutable_finish(), onto(plan.FinishAt(forecast, 0.5).value_or(0)));
      if (forecast.has_due_probability()) {
        set(change->mutable_due_probability(), forecast.due_probability());
      }
    }
  };
  fill(before, rebase, std::mem_fn(&Comparison::Change::set_before));
  fill(after, Rebasing(), std::mem_fn(&Comparison::Change::set_after));

  const PlanView old_plan(v1::Problem::default_instance(), before);
  const PlanView new_plan(v1::Problem::default_instance(), after);
  for (const auto& [id, change] : by_id) {
    const v1::ActivityForecast& forecast = new_plan.FindForecast(id);
    if (const auto promise = new_plan.FinishAt(forecast, new_plan.confidence());
        promise && !forecast.id().empty())
      change->set_robust_finish(*promise);
    const Comparison::Change& chance = change->due_probability();
    change->set_promise_broken(chance.has_before() && chance.has_after() &&
                               chance.before() >= old_plan.confidence() &&
                               chance.after() < old_plan.confidence());
    const std::string& old_mode = old_plan.ModeIdOf(id);
    const std::string& new_mode = new_plan.ModeIdOf(id);
    if (old_mode.empty() || new_mode.empty() || old_mode == new_mode) continue;
    change->set_mode_before(old_mode);
    change->set_mode_after(new_mode);
  }
  std::stable_sort(out.mutable_activities()->pointer_begin(),
                   out.mutable_activities()->pointer_end(), [](const auto* a, const auto* b) {
                     const auto move = [](const Comparison::Change& finish) {
                       return finish.has_before() && finish.has_after() ? Size(finish) : 0;
                     };
                     return move(a->finish()) > move(b->finish());
                   });
}

using Pair = std::pair<std::string, std::string>;

// The pairs that `own` orders by an edge, and those that follow each other on a machine, of the
// work that `other` has in the same modes.
std::vector<Pair> OrderedPairs(const PlanView& own, const PlanView& other) {
  const v1::Result& result = own.result();
  std::vector<Pair> pairs;
  for (const v1::Edge& edge : result.plan().edges())
    pairs.emplace_back(edge.predecessor(), edge.successor());
  for (const v1::ResourceForecast& resource : result.resources()) {
    const std::string* last = nullptr;
    for (const v1::ResourceForecast::Use& use : resource.sequence()) {
      const std::string& id = use.activity();
      if (!resource.machine() || other.FindForecast(id).id().empty() ||
          own.ModeIdOf(id) != other.ModeIdOf(id))
        continue;
      if (last != nullptr) pairs.emplace_back(*last, id);
      last = &id;
    }
  }
  return pairs;
}

// Whether `plan` finishes the second before the first starts.
bool IsReversed(const Pair& pair, const PlanView& plan) {
  const v1::ActivityForecast& first = plan.FindForecast(pair.first);
  const v1::ActivityForecast& second = plan.FindForecast(pair.second);
  return !first.id().empty() && !second.id().empty() &&
         second.nominal_start() < first.nominal_start() &&
         second.nominal_finish() <= first.nominal_start();
}

void CompareOrders(const v1::Result& before, const v1::Result& after, Comparison& out) {
  const PlanView old_plan(v1::Problem::default_instance(), before);
  const PlanView new_plan(v1::Problem::default_instance(), after);
  std::set<Pair> seen;
  const auto add = [&](const std::string& first, const std::string& second) {
    if (!seen.emplace(first, second).second) return;
    v1::Edge& pair = *out.add_reordered();
    pair.set_predecessor(first);
    pair.set_successor(second);
  };
  for (const Pair& pair : OrderedPairs(new_plan, old_plan)) {
    if (IsReversed(pair, old_plan)) add(pair.first, pair.second);
  }
  for (const Pair& pair : OrderedPairs(old_plan, new_plan)) {
    if (IsReversed(pair, new_plan)) add(pair.second, pair.first);
  }
}

// What did not move is a longest run of the second list whose places in the first increase.
void ComparePriorities(const v1::Plan& before, const v1::Plan& after, Comparison& out) {
  out.set_dispatches_before(!before.priorities().empty());
  out.set_dispatches_after(!after.priorities().empty());
  std::unordered_map<std::string, int> places;
  for (int i = 0; i < before.priorities_size(); ++i) places[before.priorities(i)] = i;

  std::vector<int> least_ends;  // For each length of run, the least place at which one ends.
  std::vector<std::pair<int, size_t>> runs;  // Each place, and the longest run that ends with it.
  for (const std::string& id : after.priorities()) {
    const auto place = places.find(id);
    if (place == places.end()) continue;
    const size_t length = std::ranges::lower_bound(least_ends, place->second) - least_ends.begin();
    least_ends.resize(std::max(least_ends.size(), length + 1));
    least_ends[length] = place->second;
    runs.emplace_back(place->second, length + 1);
  }
  size_t wanted = least_ends.size();
  for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
    if (run->second == wanted) {
      --wanted;
    } else {
      out.add_reprioritised(before.priorities(run->first));
    }
  }
  std::ranges::reverse(*out.mutable_reprioritised());
}

void CompareDrivers(const v1::Result& before, const v1::Result& after, Rebasing rebase,
                    Comparison& out) {
  std::map<std::pair<std::string, std::string>, Comparison::DriverChange*> by_source;
  const auto find = [&](const v1::Driver& driver) {
    Comparison::DriverChange*& change = by_source[{driver.activity(), driver.risk_event()}];
    if (change == nullptr) change = out.add_drivers();
    driver.has_risk_event() ? change->set_risk_event(driver.risk_event())
                            : change->set_activity(driver.activity());
    return change->mutable_time_saved();
  };
  for (const v1::Driver& driver : before.drivers()) {
    find(driver)->set_before(rebase.scale * driver.time_saved());
  }
  for (const v1::Driver& driver : after.drivers()) find(driver)->set_after(driver.time_saved());
  std::stable_sort(
      out.mutable_drivers()->pointer_begin(), out.mutable_drivers()->pointer_end(),
      [](const auto* a, const auto* b) { return Size(a->time_saved()) > Size(b->time_saved()); });
}

}  // namespace
}  // namespace report

absl::StatusOr<v1::Comparison> Compare(const v1::Result& before, const v1::Result& after) {
  BALLAST_RETURN_IF_ERROR(report::CheckTimes(before));
  BALLAST_RETURN_IF_ERROR(report::CheckTimes(after));
  BALLAST_ASSIGN_OR_RETURN(const Rebasing rebase, report::RebasingOf(before, after));
  v1::Comparison comparison;
  comparison.set_time_unit(after.time_unit());
  comparison.set_start_date(after.start_date());
  report::CompareFigures(before, after, rebase, comparison);
  report::CompareActivities(before, after, rebase, comparison);
  report::CompareOrders(before, after, comparison);
  report::ComparePriorities(before.plan(), after.plan(), comparison);
  report::CompareDrivers(before, after, rebase, comparison);
  return comparison;
}

}  // namespace ballast
