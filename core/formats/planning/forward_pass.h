// The early dates of a schedule, as its planning tool works them out. Some of the tool's rules are
// choices that a problem cannot state: which calendar decides a task, which task begins a summary,
// and which links a fixed date overrides. The pass makes each as it falls at the file's durations.

#pragma once

#include <vector>

#include "core/base/infinity.h"
#include "core/findings/findings.h"
#include "core/formats/planning/network.h"
#include "core/formats/planning/schedule.h"
#include "core/formats/planning/timekeeper.h"

namespace ballast::planning {

// An arc that binds, with the part of its lag that has not yet run.
struct Tie {
  Arc arc;
  double bound = 0;       // The earliest that it allows for its end of the successor.
  bool is_dated = false;  // Whether it counts from a date, and not from work that is left.
};

// Where a node's remaining work lies. A node with none, such as a finished task, is an instant that
// hands on what it waits for. One that waits for nothing is at minus infinity.
struct Placement {
  double start = -kInfinity;
  double finish = -kInfinity;
  Stint work;
  double earliest_start = -kInfinity;  // By its dates alone.
  double earliest_finish = -kInfinity;
  std::vector<Tie> ties;
  bool was_split = false;  // Whether the tool has gaps in this work, which are closed here.
};

// One placement for each node.
std::vector<Placement> ForwardPass(const Schedule& schedule, const Network& network,
                                   const Timekeeper& keeper, Findings& findings);

}  // namespace ballast::planning
