#include "tests/core/properties/caller_plans.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

namespace ballast {
namespace {

using Rule = v1::StartRule;

Rule& AddRule(v1::Plan& plan, const std::string& activity, const std::string& reference,
              bool from_start, double delay, const std::string& calendar = "") {
  Rule& rule = *plan.add_start_rules();
  rule.set_activity(activity);
  rule.set_reference(reference);
  rule.set_kind(from_start ? Rule::KIND_AFTER_START : Rule::KIND_AFTER_FINISH);
  rule.set_delay(delay);
  rule.set_calendar(calendar);
  return rule;
}

void KeepLinks(const v1::Problem& problem, Random& random, v1::Plan& plan) {
  for (int k = 0; k < problem.links_size(); ++k) {
    const v1::Link& link = problem.links(k);
    const bool is_start_to_finish = link.type() == v1::LINK_TYPE_START_TO_FINISH;
    const bool from_start = is_start_to_finish || link.type() == v1::LINK_TYPE_START_TO_START;
    const bool to_finish = is_start_to_finish || link.type() == v1::LINK_TYPE_FINISH_TO_FINISH;
    if (!to_finish && link.min_lag() >= 0) {
      AddRule(plan, link.successor(), link.predecessor(), from_start, link.min_lag(),
              link.calendar());
    } else if (link.foreseen() && random.Chance(0.8)) {
      Rule& rule = AddRule(plan, link.successor(), link.predecessor(), from_start, 0);
      rule.set_kind(Rule::KIND_KEEPS_LINK);
      rule.set_link_index(k);
    }
  }
}

bool MayUse(const v1::Activity& activity, const v1::Resource& resource) {
  const auto demands = [&](const auto& work) {
    return work.demands().contains(resource.id()) && work.demands().at(resource.id()) > 0;
  };
  return demands(activity) || std::ranges::any_of(activity.modes(), demands);
}

// Makes `second` wait for `first` to give `resource` back, and for its longest changeover.
void HandOver(const v1::Resource& resource, const v1::Activity* first, const v1::Activity& second,
              v1::Plan& plan) {
  double changeover = resource.default_changeover();
  for (const auto& listed : resource.changeovers())
    changeover = std::max(changeover, listed.time());
  if (first == nullptr) {
    if (resource.initial_family().empty()) return;
    AddRule(plan, second.id(), "", /*from_start=*/true, changeover, resource.calendar());
    return;
  }
  const bool holds = !first->holds().empty();
  const std::string& releaser = holds ? first->holds(0).until() : first->id();
  if (releaser == second.id()) return;
  v1::Edge& edge = *plan.add_edges();
  edge.set_predecessor(releaser);
  edge.set_successor(second.id());
  edge.set_from_start(holds && first->holds(0).end() == v1::Hold::END_START);
  AddRule(plan, second.id(), releaser, edge.from_start(), changeover, resource.calendar());
}

void OrderResources(const v1::Problem& problem, Random& random, v1::Plan& plan) {
  // Most links lead onwards, so most orders stay near the list's.
  const double disorder = random.Uniform(0, 2) * problem.activities_size();
  std::vector<std::pair<double, int>> order;
  order.reserve(problem.activities_size());
  for (int i = 0; i < problem.activities_size(); ++i) {
    order.emplace_back(i + random.Uniform(0, disorder), i);
  }
  std::ranges::sort(order);
  for (const v1::Resource& resource : problem.resources()) {
    if (resource.consumable()) continue;
    std::vector<const v1::Activity*> lanes(
        random.Between(1, std::clamp(resource.capacity(), 1, 3)));
    for (const auto& [place, i] : order) {
      const v1::Activity& activity = problem.activities(i);
      if (!MayUse(activity, resource)) continue;
      HandOver(resource, std::exchange(random.Pick(lanes), &activity), activity, plan);
    }
  }
}

// The times that a problem states, whose sums and differences are where a start may just fit.
std::vector<double> StatedTimes(const v1::Problem& problem) {
  std::vector<double> times = {problem.now()};
  for (const v1::Activity& activity : problem.activities()) {
    times.push_back(activity.duration().fixed());
  }
  for (const v1::Link& link : problem.links()) times.push_back(link.min_lag());
  for (const v1::Calendar& calendar : problem.calendars()) {
    for (const auto& off : calendar.breaks()) times.insert(times.end(), {off.start(), off.end()});
  }
  return times;
}

// Leaves the resources to the executor, and as often as not the modes too.
void Dispatch(const v1::Problem& problem, Random& random, v1::Plan& plan) {
  const bool chooses = random.Chance(0.5);
  for (const v1::Activity& activity : problem.activities()) {
    plan.add_priorities(activity.id());
    plan.mutable_priorities()->SwapElements(plan.priorities_size() - 1,
                                            random.Below(plan.priorities_size()));
    if (!chooses) continue;
    v1::Choices::Choice& choice = *plan.mutable_choices()->add_activities();
    choice.set_activity(activity.id());
    choice.set_notice(random.Below(3));
    for (const v1::Mode& mode : activity.modes()) choice.add_ways()->set_mode(mode.id());
    if (choice.ways().empty()) choice.add_ways();
    for (v1::Choices::Way& way : *choice.mutable_ways()) {
      way.set_key(random.Below(3));
      way.set_duration(random.Below(9));
    }
  }
  if (chooses) plan.clear_modes();
}

}  // namespace

v1::Plan RandomCallerPlan(const v1::Problem& problem, const v1::Result& solved, Random& random) {
  v1::Plan plan;
  const bool dispatches = random.Chance(0.25);
  if (!dispatches) OrderResources(problem, random, plan);
  KeepLinks(problem, random, plan);
  const std::vector<double> times = StatedTimes(problem);
  const double chance_to_hold_back = random.Unit();
  const bool imitates = !solved.activities().empty() && random.Chance(0.5);
  for (int i = 0; i < problem.activities_size(); ++i) {
    const v1::Activity& activity = problem.activities(i);
    if (!activity.modes().empty()) {
      (*plan.mutable_modes())[activity.id()] =
          activity.has_actual_start() ? activity.actual_mode() : random.Pick(activity.modes()).id();
    }
    double date = activity.earliest_start();
    if (imitates) {
      const double share = random.Chance(chance_to_hold_back) ? 1 : random.Unit();
      date = std::max(date, share * solved.activities(i).nominal_start());
    } else if (random.Chance(chance_to_hold_back)) {
      const double base = random.Pick(times);
      const double offset = random.Pick(times);
      date = std::max(date, std::abs(base + offset * random.Between(-2, 2) / 2));
    }
    AddRule(plan, activity.id(), "", /*from_start=*/true, date);
  }
  if (dispatches) Dispatch(problem, random, plan);
  if (random.Chance(0.2)) plan.clear_start_rules();  // To be derived from the edges.
  return plan;
}

}  // namespace ballast
