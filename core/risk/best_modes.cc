#include "core/risk/best_modes.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "core/base/infinity.h"

namespace ballast {
namespace {

constexpr int kLevels = 64;

// A staircase that lies below the quantiles of every mode.
Distribution Shortest(const std::vector<Mode>& modes) {
  Discrete steps{.values = std::vector(kLevels, kInfinity)};
  for (const Mode& mode : modes) {
    for (int level = 0; level < kLevels; ++level) {
      const double time =
          level == 0 ? mode.duration.Min() : mode.duration.Quantile(1.0 * level / kLevels);
      steps.values[level] = std::min(steps.values[level], time);
    }
  }
  return Distribution(std::move(steps));
}

// The units of all renewable resources together, as far as an int holds them.
int RenewableUnits(const ProblemData& data, const std::vector<Demand>& demands) {
  int64_t sum = 0;
  for (const auto [resource, units] : demands)
    sum += data.resources[resource].is_consumable ? 0 : units;
  return static_cast<int>(std::min<int64_t>(sum, std::numeric_limits<int>::max()));
}

// Adds a resource that stands for all the others, so that work counts wherever it is done.
void AddJointResource(ProblemData& data) {
  const int joint = std::ssize(data.resources);
  std::vector<Demand> capacities;
  capacities.reserve(joint);
  for (int r = 0; r < joint; ++r) capacities.push_back({r, data.resources[r].capacity});
  const int capacity = RenewableUnits(data, capacities);
  if (capacity == std::numeric_limits<int>::max()) return;
  data.resources.push_back({.capacity = capacity});
  for (Activity& activity : data.activities) {
    for (Mode& mode : activity.modes)
      mode.demands.push_back({joint, RenewableUnits(data, mode.demands)});
    activity.demands.push_back({joint, RenewableUnits(data, activity.demands)});
  }
}

void Relax(Activity& activity) {
  activity.duration = Shortest(activity.modes);
  for (const Mode& mode : activity.modes) {
    for (Demand& demand : activity.demands) {
      const auto same = std::ranges::find(mode.demands, demand.resource, &Demand::resource);
      demand.units = std::min(demand.units, same == mode.demands.end() ? 0 : same->units);
    }
    if (mode.calendar != activity.calendar) activity.calendar = kElapsed;
  }
  if (activity.on_break == OnBreak::kAvoid) activity.on_break = OnBreak::kRunThrough;
  activity.modes.clear();
}

}  // namespace

Problem WithBestOfAllModes(const Problem& problem) {
  ProblemData data = problem.data();
  AddJointResource(data);
  for (Activity& activity : data.activities) {
    if (activity.modes.size() > 1) Relax(activity);
    activity.latest_start = activity.latest_finish = std::nullopt;
  }
  std::erase_if(data.links,
                [](const Link& link) { return link.min_lag < 0 || link.to.end == End::kFinish; });
  for (Link& link : data.links) link.max_lag.reset();
  return Problem(std::move(data));
}

}  // namespace ballast
