#include "core/api/shop_state.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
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

// What the idle machines are set up for. Each step knows better than the one before.
class SetupReader {
 public:
  SetupReader(const v1::Problem& stated, const Problem& problem, History& history)
      : stated_(stated),
        problem_(problem),
        history_(history),
        resources_(stated.resources()),
        activities_(stated.activities()),
        last_(LastClaims(problem, PastClaims(problem, history))) {
    for (const std::string& name : problem.data().families)
      families_.emplace(name, families_.size());
  }

  void ReadRecord(const v1::Plan& in_force) {
    for (const v1::Changeover& called : in_force.changeovers())
      Add(called, {called.start(), called.end()});
  }

  // A fixed sequence calls for each changeover as its machine comes free. The problem no longer
  // shows one whose work has since been cancelled, stranded, or barred from the machine.
  void ReadAbandoned(const v1::Baseline& baseline) {
    const auto& planned = baseline.changeovers();
    for (int k = 0; k < planned.size(); ++k) {
      const std::optional<int> r = resources_.Find(planned[k].resource());
      if (!r || !IsAbandoned(planned[k])) continue;
      const std::optional<PastClaim>& last = last_[*r];
      if (planned[k].previous() != (last ? problem_.activity(last->activity).id : "")) continue;
      // The caller leaves finished work out, and the machine's initial family is the one to go by.
      if (!last && k + 1 < planned.size() && planned[k + 1].resource() == planned[k].resource() &&
          !activities_.Find(planned[k + 1].activity()))
        continue;
      const double start =
          last && last->release > baseline.now() ? last->release : planned[k].start();
      if (start >= history_.now) continue;
      const int calendar = problem_.data().resources[*r].calendar;
      Add(planned[k],
          {start, problem_.timing().After(start, std::max(0.0, planned[k].time()), calendar)});
    }
  }

  void ReadCallersWord() {
    for (const v1::Resource& machine : stated_.resources()) {
      if (machine.set_up_for().empty()) continue;
      const Interval left{history_.now, std::max(history_.now, machine.set_up_at())};
      const int calendar = problem_.data().resources[resources_[machine.id()]].calendar;
      v1::Changeover own;
      own.set_resource(machine.id());
      own.set_to(machine.set_up_for());
      own.set_time(WorkBetween(problem_.timing().calendar(calendar), left));
      Add(own, left);
    }
  }

 private:
  bool IsAbandoned(const v1::Changeover& planned) const {
    const std::optional<int> i = activities_.Find(planned.activity());
    const auto needs_machine = [&](const Option& option) {
      return FindClaim(option.claims, resources_[planned.resource()]) != nullptr;
    };
    return !i || std::ranges::none_of(problem_.model().options(*i), needs_machine);
  }

  int FamilyOf(const std::string& name) const {
    const auto found = families_.find(name);
    return found == families_.end() ? Changeovers::kNoFamily : found->second;
  }

  // Unless the machine has been used since.
  void Add(const v1::Changeover& called, Interval span) {
    const std::optional<int> r = resources_.Find(called.resource());
    if (!r || problem_.data().resources[*r].changeovers.longest() == 0 ||
        (last_[*r] && last_[*r]->release > span.start + problem_.instant())) {
      return;
    }
    history_.changeovers[*r] = {*r,
                                activities_.Find(called.activity()).value_or(kOrigin),
                                FamilyOf(called.from()),
                                FamilyOf(called.to()),
                                span,
                                called.time()};
  }

  const v1::Problem& stated_;
  const Problem& problem_;
  History& history_;
  const IdIndex resources_;
  const IdIndex activities_;
  const std::vector<std::optional<PastClaim>> last_;  // By resource.
  std::map<std::string, int> families_;
};

// Not so is work that was stranded when the plan was made, or that can no longer use its mode.
std::vector<bool> PlacedWork(const v1::Plan& in_force, const Problem& in_modes) {
  const auto booked = IdsIn(in_force.baseline());
  std::vector<bool> is_placed;
  for (int i = 0; const Activity& activity : in_modes.data().activities) {
    const auto mode = in_force.modes().find(activity.id);
    const int own = in_modes.mode(i++);
    is_placed.push_back((booked.empty() || booked.contains(activity.id)) &&
                        (mode == in_force.modes().end() || activity.modes.empty() ||
                         mode->second == activity.modes[own].id));
  }
  return is_placed;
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

Problem WithFamiliesOf(const v1::Plan& in_force, Problem problem) {
  std::set<std::string> missing;
  for (const auto* changeovers : {&in_force.changeovers(), &in_force.baseline().changeovers()}) {
    for (const v1::Changeover& changeover : *changeovers) missing.insert(changeover.to());
  }
  missing.erase("");
  for (const std::string& name : problem.data().families) missing.erase(name);
  if (missing.empty()) return problem;
  ProblemData data = problem.data();
  data.families.insert(data.families.end(), missing.begin(), missing.end());
  return Problem(std::move(data));
}

History HistoryUnder(const v1::Plan& in_force, const Plan& plan, const v1::Problem& stated,
                     const Problem& problem) {
  History history = ToHistory(stated);
  if (!in_force.pauses().empty()) AddPauses(in_force, stated, history);
  if (!problem.uses(kChangeovers)) return history;
  SetupReader setups(stated, problem, history);
  setups.ReadRecord(in_force);
  if (!plan.chooses()) {
    const ProblemInModes in_modes(problem, plan.modes);
    AddPlannedChangeovers(*in_modes, plan, PlacedWork(in_force, *in_modes),
                          in_force.baseline().now(), history);
  }
  setups.ReadAbandoned(in_force.baseline());
  setups.ReadCallersWord();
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
