#include "core/api/shop_state.h"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "core/api/baseline.h"
#include "core/api/id_index.h"
#include "core/api/outages.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/base/infinity.h"
#include "core/model/problem_in_modes.h"
#include "core/replan/setups.h"

namespace ballast {
namespace {

// The caller's word comes before the plan's.
void AddChangeovers(const v1::Plan& in_force, const v1::Problem& stated, const Problem& problem,
                    History& history) {
  std::map<std::string, int> families = {{"", Changeovers::kNoFamily}};
  for (const std::string& name : problem.data().families)
    families.emplace(name, families.size() - 1);
  const std::vector<std::optional<PastClaim>> last =
      LastClaims(problem, PastClaims(problem, history));
  const auto add = [&](const Changeover& changeover) {
    const int r = changeover.resource;
    if (problem.data().resources[r].changeovers.longest() > 0 &&
        (!last[r] || last[r]->release <= changeover.span.start + problem.instant())) {
      history.changeovers.insert_or_assign(r, changeover);
    }
  };
  const IdIndex resources(stated.resources());
  const IdIndex activities(stated.activities());
  for (const v1::Changeover& called : in_force.changeovers()) {
    const std::optional<int> r = resources.Find(called.resource());
    const Interval span{called.start(), called.end()};
    if (!r || !families.contains(called.to())) continue;
    add({*r, activities.Find(called.activity()).value_or(kOrigin),
         families.contains(called.from()) ? families[called.from()] : Changeovers::kNoFamily,
         families[called.to()], span, called.time()});
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    const v1::Resource& machine = stated.resources(r);
    if (machine.set_up_for().empty()) continue;
    const Interval left{history.now, std::max(history.now, machine.set_up_at())};
    add({r, kOrigin, Changeovers::kNoFamily, families[machine.set_up_for()], left,
         WorkBetween(problem.timing().calendar(problem.data().resources[r].calendar), left)});
  }
}

void AddPauses(const v1::Plan& in_force, const v1::Problem& stated, History& history) {
  const IdIndex activities(stated.activities());
  for (const v1::Pause& pause : in_force.pauses()) {
    const std::optional<int> i = activities.Find(pause.activity());
    if (!i || !history.IsRunning(*i)) continue;
    Actuals& actuals = history.activities[*i];
    const Interval span{pause.start(), pause.has_end() ? pause.end() : kInfinity};
    const double earliest = actuals.pauses.empty() ? *actuals.start : actuals.pauses.back().end;
    if (span.start >= earliest && span.start <= std::min(span.end, history.now))
      actuals.pauses.push_back(span);
  }
}

}  // namespace

History HistoryUnder(const v1::Plan& in_force, const Plan& plan, const v1::Problem& stated,
                     const Problem& problem) {
  History history = ToHistory(stated);
  if (!in_force.pauses().empty()) AddPauses(in_force, stated, history);
  if (!problem.uses(kChangeovers)) return history;
  AddChangeovers(in_force, stated, problem, history);
  AddPlannedChangeovers(*ProblemInModes(problem, plan.modes), plan, in_force.baseline().now(),
                        history);
  return history;
}

v1::Plan CommonPartsOf(const v1::SolveOptions& options, const v1::Problem& stated,
                       const Problem& problem, const History& history) {
  v1::Plan plan;
  *plan.mutable_goal() = GoalOf(options);
  v1::Baseline& baseline = *plan.mutable_baseline();
  baseline.set_time_unit(stated.time_unit());
  baseline.set_start_date(stated.start_date());
  baseline.set_now(stated.now());
  baseline.set_outage_digest(OutageDigest(stated));
  for (const auto& entry : history.changeovers)
    *plan.add_changeovers() = ToMessage(entry.second, problem);
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Interval span : history.activities[i].pauses) {
      v1::Pause& pause = *plan.add_pauses();
      pause.set_activity(problem.activity(i).id);
      pause.set_start(span.start);
      if (span.end < kInfinity) pause.set_end(span.end);
    }
  }
  return plan;
}

}  // namespace ballast
