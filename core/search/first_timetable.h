#pragma once

#include <optional>
#include <vector>

#include "core/search/block_scheduler.h"
#include "core/search/worker.h"

// Timetables to start from. Lags bind only within a component, so the complete search settles each
// component alone and the block scheduler then places them.

namespace ballast {

// Groups of activities that keep their lags and capacities, each group by itself.
struct Blocks {
  std::vector<std::vector<int>> groups;
  Timetable timetable;

  BlockScheduler Scheduler(const Structure& structure) const {
    return {structure, groups, timetable};
  }
};

// Either a timetable of the whole problem at planning durations, or a proof that there is none, or
// neither if time or iterations ran out.
struct FirstTimetable {
  std::optional<Blocks> blocks;
  std::vector<int> infeasible_activities;
};

// The problem has no plain conflict.
FirstTimetable FindFirstTimetable(const Structure& structure, const SearchSettings& settings,
                                  const Deadline& deadline);

// The components, as `plan` times them.
Blocks BlocksOf(const Structure& structure, const Plan& plan);

// Settles each of the groups anew, with as much of `padding` as a short search can fit into it.
// Dates are ignored.
Blocks PadBlocks(const Structure& structure, Blocks blocks, double padding, Random& random,
                 const Deadline& deadline);

// Priorities for `scheduler`, which was made from `blocks`: the longest remaining path first.
std::vector<double> UrgenciesOf(const Structure& structure, const Blocks& blocks,
                                const BlockScheduler& scheduler);

}  // namespace ballast
