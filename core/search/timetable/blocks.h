#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/plan/plan.h"
#include "core/search/timetable/block_scheduler.h"
#include "core/search/traits.h"

namespace ballast {

// Groups of activities that keep their lags and capacities, each group by itself.
struct Blocks {
  std::vector<std::vector<int>> groups;
  Timetable timetable;

  BlockScheduler Scheduler(const Traits& traits) const { return {traits, groups, timetable}; }

  // Times `group`, with one of `starts` for each member.
  void SetStarts(std::span<const int> group, std::span<const double> starts);
};

// The components, each with all its starts at 0.
Blocks UntimedBlocks(const Traits& traits);

// The components, as `plan` times them.
Blocks BlocksOf(const Traits& traits, const Plan& plan);

// Settles each of the groups anew, with as much of `padding` as a short search can fit into it.
// Dates are ignored. An activity that is alone is also stretched by its share of breaks.
Blocks PadBlocks(const Traits& traits, Blocks blocks, double padding, Random& random,
                 const Deadline& deadline);

// Priorities for `scheduler`, which was made from `blocks`: the longest remaining path first or, if
// that keeps the latest dates better, the soonest date.
std::vector<double> UrgenciesOf(const Traits& traits, const Blocks& blocks,
                                BlockScheduler& scheduler);

// The decisions that the complete search needs for `group` when it meets no real difficulty.
int64_t EasyDecisions(std::span<const int> group);

}  // namespace ballast
