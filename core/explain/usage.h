// Who has each resource in a timetable, and when.

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// proto/ballast/v1/result.proto gives the meaning of each part, in ResourceForecast.
struct Usage {
  struct Use {
    int activity;
    Claim claim;
    Interval span;
    std::optional<Changeover> changeover;
  };

  struct Level {
    double time;
    int64_t units;
  };

  // The units in use just before `time`.
  int64_t LoadBefore(double time) const;

  std::vector<Use> sequence;
  std::vector<Level> load;
  std::vector<Level> capacity;
  double utilisation = 0;
};

// One for each resource. `times` are of the whole of `problem`, which is in their modes. Capacities
// are given until `end`.
std::vector<Usage> UsageOf(const Problem& problem, const History& history, const Execution& times,
                           double end);

}  // namespace ballast
