#include "core/conflict/mode_conflicts.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/wording/lists.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr int64_t kNoCeiling = std::numeric_limits<int64_t>::max();

using Amounts = std::vector<int64_t>;  // One for each of some budgets.

// What one activity can spend.
struct Spender {
  int activity;
  std::vector<Amounts> options;  // By mode, above `least`.
  Amounts least;
};

std::vector<Spender> SpendersOf(const Problem& problem, std::span<const int> budgets) {
  std::vector<Spender> spenders;
  for (int i = 0; i < problem.activity_count(); ++i) {
    Spender spender{.activity = i, .least = Amounts(budgets.size(), kNoCeiling)};
    bool spends = false;
    const auto add = [&](std::span<const Demand> demands) {
      Amounts& option = spender.options.emplace_back();
      for (size_t b = 0; b < budgets.size(); ++b) {
        const auto demand = std::ranges::find(demands, budgets[b], &Demand::resource);
        option.push_back(demand == demands.end() ? 0 : demand->units);
        spender.least[b] = std::min(spender.least[b], option[b]);
        spends |= option[b] > 0;
      }
    };
    if (problem.activity(i).modes.empty()) add(problem.activity(i).demands);
    for (const Mode& mode : problem.activity(i).modes) add(mode.demands);
    for (Amounts& option : spender.options) {
      std::ranges::transform(option, spender.least, option.begin(), std::minus());
    }
    if (spends) spenders.push_back(std::move(spender));
  }
  return spenders;
}

bool IsWithin(const Amounts& amounts, const Amounts& limits) {
  return std::ranges::equal(amounts, limits, std::less_equal());
}

// The totals within `limits` that choices of modes come to, less some that others beat in every
// budget. Nothing if `effort` runs out.
std::optional<std::vector<Amounts>> Totals(std::span<const Spender> spenders, const Amounts& limits,
                                           int64_t effort) {
  std::vector<Amounts> totals = {Amounts(limits.size())};
  for (const Spender& spender : spenders) {
    std::ranges::transform(totals[0], spender.least, totals[0].begin(), std::plus());
  }
  for (const Spender& spender : spenders) {
    effort -= std::ssize(totals) * std::ssize(spender.options);
    if (effort < 0) return std::nullopt;
    std::vector<Amounts> sums;
    for (const Amounts& total : totals) {
      for (Amounts sum : spender.options) {
        std::ranges::transform(sum, total, sum.begin(), std::plus());
        if (IsWithin(sum, limits)) sums.push_back(std::move(sum));
      }
    }
    std::ranges::sort(sums);
    totals.clear();
    for (Amounts& sum : sums) {
      if (totals.empty() || !IsWithin(totals.back(), sum)) totals.push_back(std::move(sum));
    }
  }
  return totals;
}

std::optional<Conflict> FindOverspent(const Problem& problem, int budget) {
  Conflict conflict{.resources = {budget}};
  int64_t total = 0;
  int64_t smallest = kNoCeiling;
  bool has_choice = false;
  for (const Spender& spender : SpendersOf(problem, conflict.resources)) {
    if (spender.least[0] == 0) continue;
    conflict.activities.push_back(spender.activity);
    total += spender.least[0];
    smallest = std::min(smallest, spender.least[0]);
    has_choice |= spender.options.size() > 1;
  }
  if (total <= problem.capacity(budget)) return std::nullopt;
  conflict.minimal = total - smallest <= problem.capacity(budget);
  conflict.description = absl::StrCat(
      has_choice ? "Even in the modes that use least of it, the" : "The", " work of ",
      ListActivities(problem, conflict.activities), " uses up ",
      DescribeUnits(problem, budget, total), " of ", ListResources(problem, conflict.resources),
      ", and there is only ", DescribeUnits(problem, budget, problem.capacity(budget)), ".");
  conflict.OfferCapacity(problem, budget, total);
  return conflict;
}

std::optional<Conflict> FindOverspentTogether(const Problem& problem, std::span<const int> budgets,
                                              int64_t effort) {
  const std::vector<Spender> spenders = SpendersOf(problem, budgets);
  Amounts limits;
  for (const int r : budgets) limits.push_back(problem.capacity(r));
  const std::optional<std::vector<Amounts>> within = Totals(spenders, limits, effort);
  if (!within || !within->empty()) return std::nullopt;

  Conflict conflict{.resources = {budgets.begin(), budgets.end()}};
  for (const Spender& spender : spenders) conflict.activities.push_back(spender.activity);
  for (size_t b = 0; b < budgets.size(); ++b) {
    Amounts raised = limits;
    raised[b] = kNoCeiling;
    const std::optional<std::vector<Amounts>> totals = Totals(spenders, raised, effort);
    if (!totals || totals->empty()) continue;
    const Amounts least = std::ranges::min(*totals, {}, [&](const Amounts& sum) { return sum[b]; });
    conflict.OfferCapacity(problem, budgets[b], least[b]);
  }
  conflict.description = absl::StrCat(
      "No choice of modes for ", ListActivities(problem, conflict.activities), " keeps within ",
      ListWords(budgets,
                [&](int r) {
                  return absl::StrCat(DescribeUnits(problem, r, problem.capacity(r)), " of ",
                                      ListResources(problem, {&r, 1}));
                }),
      " at once: what saves on one spends more of another.");
  return conflict;
}

// What `mode` needs too much of.
std::vector<Demand> Excesses(const Problem& problem, int activity, const Mode& mode) {
  std::vector<Demand> excesses = mode.demands;
  const std::vector<Claim> claims =
      ClaimsOf(problem.data(), activity, mode.demands, mode.duration.Max() > 0);
  std::erase_if(excesses, [&](Demand demand) {
    return demand.units <= problem.capacity(demand.resource) ||
           (!problem.data().resources[demand.resource].is_consumable &&
            FindClaim(claims, demand.resource) == nullptr);
  });
  return excesses;
}

Conflict DescribeLackOfModes(const Problem& problem, int activity) {
  const std::vector<Mode>& modes = problem.activity(activity).modes;
  Conflict conflict{.activities = {activity}};
  std::map<int, std::optional<int>> cures;  // By resource: the least that lets some mode in.
  for (const Mode& mode : modes) {
    const std::vector<Demand> excesses = Excesses(problem, activity, mode);
    for (const auto [resource, units] : excesses) {
      std::optional<int>& cure = cures[resource];
      if (excesses.size() == 1) cure = std::min(units, cure.value_or(units));
    }
  }
  for (const auto& [resource, cure] : cures) {
    conflict.resources.push_back(resource);
    if (cure) conflict.OfferCapacity(problem, resource, *cure);
  }
  conflict.minimal =
      std::ranges::all_of(cures, [](const auto& entry) { return entry.second.has_value(); });
  const auto excess = [&](Demand demand) {
    return absl::StrCat(DescribeUnits(problem, demand.resource, demand.units), " of ",
                        ListResources(problem, {&demand.resource, 1}), " (capacity ",
                        DescribeUnits(problem, demand.resource, problem.capacity(demand.resource)),
                        ")");
  };
  const auto fault = [&](const Mode& mode) {
    return absl::StrCat(QuotedId(mode.id), " needs ",
                        ListWords(Excesses(problem, activity, mode), excess));
  };
  conflict.description = absl::StrCat("No mode of ", NameOf(problem, activity),
                                      " is within capacity: ", ListClauses(modes, fault), ".");
  return conflict;
}

}  // namespace

std::optional<Conflict> FindActivityWithNoMode(const Problem& problem) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    const std::vector<Mode>& modes = problem.activity(i).modes;
    const auto fits = [&](const Mode& mode) { return Excesses(problem, i, mode).empty(); };
    if (modes.size() > 1 && std::ranges::none_of(modes, fits)) {
      return DescribeLackOfModes(problem, i);
    }
  }
  return std::nullopt;
}

std::optional<Conflict> FindBudgetConflict(const Problem& problem, int64_t effort) {
  if (!problem.uses(kBudgets)) return std::nullopt;
  // Only a budget that the present modes overspend can fail alone, and if none is, all can be kept.
  std::vector<int64_t> spent(problem.resource_count());
  for (const Activity& activity : problem.data().activities) {
    for (const auto [resource, units] : activity.demands) spent[resource] += units;
  }
  std::vector<int> budgets;
  bool is_overspent = false;
  for (int r = 0; r < problem.resource_count(); ++r) {
    if (!problem.data().resources[r].is_consumable) continue;
    budgets.push_back(r);
    if (spent[r] <= problem.capacity(r)) continue;
    is_overspent = true;
    if (std::optional<Conflict> conflict = FindOverspent(problem, r)) return conflict;
  }
  if (!is_overspent || budgets.size() == 1 ||
      std::ssize(budgets) * problem.activity_count() > effort) {
    return std::nullopt;
  }
  return FindOverspentTogether(problem, budgets, effort);
}

}  // namespace ballast
