#include "core/search/mode_choice.h"

#include <algorithm>

#include "core/base/infinity.h"

namespace ballast {

ModeChoice::ModeChoice(const Traits& traits)
    : contention_(&traits.contention()),
      tuning_(&traits.tuning().modes),
      resource_count_(traits.problem().resource_count()),
      modes_(traits.problem().Modes()) {
  const Problem& problem = traits.problem();
  if (!problem.uses(kBudgets)) return;
  for (int r = 0; r < resource_count_; ++r) {
    if (problem.data().resources[r].is_consumable) {
      budgets_.push_back({r, problem.capacity(r), problem.capacity(r)});
    }
  }
  for (int i = 0; i < problem.activity_count(); ++i) Spend(i, 1);
}

void ModeChoice::Spend(int activity, int sign) {
  for (const auto [resource, units] : usage(activity).spending) {
    std::ranges::lower_bound(budgets_, resource, {}, &Budget::resource)->left -=
        int64_t{sign} * units;
  }
}

double ModeChoice::Overspending() const {
  double sum = 0;
  for (const Budget& budget : budgets_) {
    if (budget.left < 0)
      sum -= static_cast<double>(budget.left) / static_cast<double>(budget.size + 1);
  }
  return sum;
}

void ModeChoice::Set(int activity, int mode) {
  Spend(activity, -1);
  modes_[activity] = mode;
  Spend(activity, 1);
}

int ModeChoice::DrawOther(int activity, Random& random) const {
  const int count = std::ssize(contention_->usages(activity));
  return (modes_[activity] + random.Between(1, count - 1)) % count;
}

bool ModeChoice::Change(int activity, Random& random) {
  Set(activity, DrawOther(activity, random));
  return KeepBudgets(tuning_->budget_tries_after_change, /*temperature=*/0, activity, random);
}

bool ModeChoice::ChooseAnew(double noise, double temperature, Random& random) {
  Balance(noise, random);
  const int64_t tries = tuning_->budget_tries_per_activity * std::ssize(contention_->choosers());
  return KeepBudgets(tries, temperature, /*fixed=*/kOrigin, random);
}

void ModeChoice::Balance(double noise, Random& random) {
  std::vector<double> loads(resource_count_);  // The time that each resource needs for its work.
  const auto burden = [&](const Contention::Usage& usage, const Claim& claim) {
    return usage.Length(0) * claim.units / contention_->capacity(claim.resource);
  };
  for (int i = 0; i < std::ssize(modes_); ++i) {
    const auto usages = contention_->usages(i);
    double least = kInfinity;
    for (int mode = 0; mode < std::ssize(usages); ++mode) {
      double load = 0;
      for (const Claim& claim : usages[mode].claims) {
        load = std::max(load, loads[claim.resource] + burden(usages[mode], claim));
      }
      const double cost = load + usages[mode].Length(0) + noise * random.Exponential();
      if (cost < least) Set(i, mode);
      least = std::min(least, cost);
    }
    for (const Claim& claim : usage(i).claims) loads[claim.resource] += burden(usage(i), claim);
  }
}

bool ModeChoice::KeepBudgets(int64_t tries, double temperature, int fixed, Random& random) {
  const std::span<const int> choosers = contention_->choosers();
  double excess = Overspending();
  for (; excess > 0 && tries > 0 && !choosers.empty(); --tries) {
    const int i = random.Pick(choosers);
    if (i == fixed) continue;
    const int before = modes_[i];
    Set(i, DrawOther(i, random));
    const double now = Overspending();
    if (now < excess + temperature * random.Exponential()) {
      excess = now;
    } else {
      Set(i, before);
    }
  }
  return excess == 0;
}

}  // namespace ballast
