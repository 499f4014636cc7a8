#include "core/search/contention.h"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "absl/container/flat_hash_map.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

// For each activity, the first of a chain of links on which each waits for the last one's finish.
std::vector<int> ChainsOf(const Problem& problem) {
  std::vector<int> chains(problem.activity_count());
  std::vector<bool> is_followed(chains.size());
  const Components starts = FindComponents(problem.activity_count(), StartOrderArcs(problem, {}));
  for (const std::vector<int>& members : starts.members) {
    for (const int i : members) {
      chains[i] = i;
      for (const int k : problem.model().lags_into(i)) {
        const Lag& lag = problem.lags()[k];
        const int before = lag.from.activity;
        if (!lag.is_forward() || lag.from.end != End::kFinish ||
            starts.of[before] == starts.of[i] || is_followed[before])
          continue;
        is_followed[before] = true;
        chains[i] = chains[before];
        break;
      }
    }
  }
  return chains;
}

// For each resource, a load that it cannot pass if only one activity of each group runs at a time.
// A held claim is a group of its own.
std::vector<int64_t> HighestLoads(const Problem& problem, const auto& group_of) {
  absl::flat_hash_map<std::pair<int, int>, int> most;  // By resource and group.
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Option& option : problem.model().options(i)) {
      for (const Claim& claim : option.claims) {
        const int group = claim.release == FinishOf(i) ? group_of(i, option, claim) : -1 - i;
        int& units = most[{claim.resource, group}];
        units = std::max(units, claim.units);
      }
    }
  }
  std::vector<int64_t> loads(problem.resource_count());
  for (const auto& [key, units] : most) loads[key.first] += units;
  return loads;
}

// The same once the unary resources are in order. The groups are then chains, or those resources.
std::vector<int64_t> HighestLoadsInOrder(const Problem& problem, std::span<const int> capacities) {
  const std::vector<int> chains = ChainsOf(problem);
  const auto is_machine = [&](const Claim& claim) {
    return capacities[claim.resource] == 1 && !problem.varies(claim.resource);
  };
  std::vector<int64_t> loads =
      HighestLoads(problem, [&](int i, const Option&, const Claim&) { return chains[i]; });
  const std::vector<int64_t> by_machine =
      HighestLoads(problem, [&](int i, const Option& option, const Claim& claim) {
        const auto machine = std::ranges::find_if(option.claims, is_machine);
        return machine == option.claims.end() || is_machine(claim)
                   ? chains[i]
                   : problem.activity_count() + machine->resource;
      });
  for (size_t r = 0; r < loads.size(); ++r) loads[r] = std::min(loads[r], by_machine[r]);
  return loads;
}

}  // namespace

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
    int64_t least = std::numeric_limits<int>::max();
    int64_t second_least = std::numeric_limits<int>::max();
  };
  std::vector<Load> loads(problem.resource_count());
  for (const std::vector<Usage>& usages : usages_) {
    for (const Usage& usage : usages) {
      for (const Claim& claim : usage.claims) {
        Load& load = loads[claim.resource];
        load.second_least = std::min(load.second_least, std::max<int64_t>(load.least, claim.units));
        load.least = std::min<int64_t>(load.least, claim.units);
      }
    }
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    const bool unary = loads[r].least + loads[r].second_least > problem.capacity(r);
    capacities_.push_back(unary ? 1 : problem.capacity(r));
  }
  const std::vector<int64_t> peaks = HighestLoadsInOrder(problem, capacities_);
  const auto is_free = [&](const Claim& claim) {
    return peaks[claim.resource] <= problem.capacity(claim.resource) &&
           !problem.varies(claim.resource) &&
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
  has_claims_ = count > 0;
  unary_share_ = count > 0 ? static_cast<double>(unary_count) / count : 0;
}

}  // namespace ballast
