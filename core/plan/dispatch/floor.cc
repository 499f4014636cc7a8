#include "core/plan/dispatch/floor.h"

#include <algorithm>

namespace ballast {

std::vector<bool> LentResources(const Problem& problem) {
  std::vector<bool> is_lent;
  for (const Resource& resource : problem.data().resources) {
    is_lent.push_back(resource.availability.varies() && resource.changeovers.longest() == 0);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const auto& [resource, until] : problem.activity(i).holds) {
      if (until != FinishOf(i)) is_lent[resource] = false;
    }
  }
  return is_lent;
}

std::vector<bool> OrderedResources(const Problem& problem, const Plan& plan) {
  std::vector<bool> is_ordered(problem.resource_count());
  if (plan.chooses()) return is_ordered;
  for (int r = 0; r < problem.resource_count(); ++r) {
    is_ordered[r] = (!plan.dispatches() && !problem.varies(r)) ||
                    problem.data().resources[r].changeovers.longest() > 0;
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Claim& claim : problem.claims(i)) {
      if (claim.release != FinishOf(i)) is_ordered[claim.resource] = true;
    }
  }
  return is_ordered;
}

Floor::Floor(const Problem& problem, const Plan& plan, const DurationSource& source)
    : resource_count_(problem.resource_count()),
      can_be_paused_(problem.activity_count()),
      most_needed_(stock_count()) {
  AssignRoles(problem, plan);
  const Model& model = problem.model();
  if (plan.chooses() && problem.uses(kHolds))
    holds_until_.resize(EventCount(problem.activity_count()));
  for (int i = 0; i < problem.activity_count(); ++i) {
    const int first = plan.chooses() ? 0 : problem.mode(i);
    const int end = plan.chooses() ? std::ssize(model.options(i)) : first + 1;
    first_ways_.push_back(std::ssize(ways_) - first);
    for (int mode = first; mode < end; ++mode) AddWay(problem, i, mode, source);
    for (const auto& [resource, until] : problem.activity(i).holds) {
      if (plan.chooses() && until != FinishOf(i))
        holds_until_[IndexOf(until)].push_back({i, resource});
    }
  }
  if (plan.chooses()) DescribeMachines(problem);
}

void Floor::AssignRoles(const Problem& problem, const Plan& plan) {
  std::vector<int64_t> totals(resource_count_);
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Option& option : problem.model().options(i)) {
      for (const Claim& claim : option.claims) totals[claim.resource] += claim.units;
    }
  }
  const std::vector<bool> is_ordered = OrderedResources(problem, plan);
  const std::vector<bool> is_lent = LentResources(problem);
  roles_.assign(resource_count_, Role::kNone);
  for (int r = 0; r < resource_count_; ++r) {
    if (is_ordered[r] || is_lent[r]) continue;
    if (plan.chooses() && problem.capacity(r) == 1) {
      roles_[r] = Role::kMachine;
    } else if (totals[r] > problem.capacity(r)) {
      roles_[r] = Role::kPool;
    }
  }
}

void Floor::AddWay(const Problem& problem, int activity, int mode, const DurationSource& source) {
  const Option& option = problem.model().options(activity)[mode];
  // Each call returns where its needs begin.
  const auto add = [&](int first_stock, const auto& is_wanted) {
    const int first = std::ssize(needs_);
    for (const auto& [resource, units, release] : option.claims) {
      if (!is_wanted(resource)) continue;
      const int stock = first_stock + resource;
      needs_.push_back({stock, units, release != FinishOf(activity)});
      most_needed_[stock] = std::max(most_needed_[stock], units);
    }
    return first;
  };
  const bool takes_time = option.longest > 0;
  ways_.push_back(
      {.first_need = add(0, [&](int r) { return roles_[r] == Role::kMachine; }),
       .first_pool = add(0, [&](int r) { return roles_[r] == Role::kPool; }),
       .first_varying =
           add(resource_count_, [&](int r) { return takes_time && problem.varies(r); }),
       .end_of_needs = static_cast<int>(needs_.size()),
       .mode = mode,
       .family = problem.activity(activity).family,
       .calendar =
           problem.timing().calendar(option.calendar) != nullptr ? option.calendar : kElapsed,
       .row = source.rows == DurationRows::kByOption ? problem.model().first_option(activity) + mode
                                                     : activity,
       .on_break = problem.activity(activity).on_break,
       .is_fixed = !option.is_uncertain(),
       .usual = source.UsualOf(option),
       .last_chance = option.last_chance.time});
  if (ways_.back().can_run_short() && ways_.back().on_break == OnBreak::kPause)
    can_be_paused_[activity] = true;
  needs_machines_always_ &= !machines(ways_.back()).empty();
  has_pools_ |= !to_start(ways_.back()).empty();
}

void Floor::DescribeMachines(const Problem& problem) {
  constexpr size_t kMostChangeovers = 1 << 20;
  machines_.resize(resource_count_);
  for (const Way& way : ways_) {
    family_count_ = std::max(family_count_, way.family + 1);
    for (const Need& need : machines(way)) {
      Machine& machine = machines_[need.stock];
      machine.is_simple &= machines(way).size() == 1 && way.last_chance == kInfinity &&
                           machine.calendar.value_or(way.calendar) == way.calendar;
      machine.calendar = way.calendar;
    }
  }
  for (const Resource& resource : problem.data().resources) {
    family_count_ = std::max(family_count_, resource.changeovers.initial_family() + 1);
  }
  changeovers_.resize(family_count_ + 1);
  for (int r = 0; r < resource_count_; ++r) {
    const Changeovers& changeovers = problem.data().resources[r].changeovers;
    if (changeovers.longest() == 0) continue;
    machines_[r].is_simple &=
        changeovers_.size() + size_t{1} * family_count_ * family_count_ < kMostChangeovers;
    if (!machines_[r].is_simple) continue;
    machines_[r].first_changeover = std::ssize(changeovers_);
    for (int from = -kRowsBeforeFirst; from < family_count_; ++from) {
      for (int to = -1; to < family_count_; ++to)
        changeovers_.push_back(changeovers.Between(from, to));
    }
  }
}

}  // namespace ballast
