#include "core/search/contention.h"

#include <algorithm>
#include <cstdint>
#include <limits>

namespace ballast {

double StretchOf(const Problem& problem, int calendar) {
  const Calendar* counted = problem.timing().calendar(calendar);
  return counted != nullptr && counted->cycle() > 0 ? counted->cycle() / counted->work_in_cycle()
                                                    : 1;
}

Contention::Contention(const Problem& problem) : usages_(problem.activity_count()) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    for (size_t k = 0; const Option& option : problem.model().options(i)) {
      const bool stops = activity.on_break != OnBreak::kRunThrough;
      Usage& usage = usages_[i].emplace_back(
          Usage{&option, option.claims, {}, stops ? StretchOf(problem, option.calendar) : 1});
      std::ranges::copy_if(activity.modes.empty() ? activity.demands : activity.modes[k++].demands,
                           std::back_inserter(usage.spending), [&](Demand demand) {
                             return problem.data().resources[demand.resource].is_consumable;
                           });
    }
  }
  KeepContestedClaims(problem);
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (usages_[i].size() > 1) choosers_.push_back(i);
    if (usages_[i].size() > 1 || !usages_[i].front().claims.empty()) contenders_.push_back(i);
  }
}

void Contention::KeepContestedClaims(const Problem& problem) {
  struct Load {
    int64_t total = 0;
    int64_t least = std::numeric_limits<int>::max();
    int64_t second_least = std::numeric_limits<int>::max();
  };
  std::vector<Load> loads(problem.resource_count());
  for (const std::vector<Usage>& usages : usages_) {
    for (const Usage& usage : usages) {
      for (const Claim& claim : usage.claims) {
        Load& load = loads[claim.resource];
        load.total += claim.units;
        load.second_least = std::min(load.second_least, std::max<int64_t>(load.least, claim.units));
        load.least = std::min<int64_t>(load.least, claim.units);
      }
    }
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    const bool unary = loads[r].least + loads[r].second_least > problem.capacity(r);
    capacities_.push_back(unary ? 1 : problem.capacity(r));
  }
  const auto is_free = [&](const Claim& claim) {
    return loads[claim.resource].total <= problem.capacity(claim.resource) &&
           problem.data().resources[claim.resource].changeovers.longest() == 0;
  };
  int count = 0;
  int unary_count = 0;
  for (std::vector<Usage>& usages : usages_) {
    for (Usage& usage : usages) {
      std::erase_if(usage.claims, is_free);
      for (Claim& claim : usage.claims) {
        ++count;
        if (capacities_[claim.resource] != 1) continue;
        claim.units = 1;
        ++unary_count;
      }
    }
  }
  unary_share_ = count > 0 ? static_cast<double>(unary_count) / count : 0;
}

}  // namespace ballast
