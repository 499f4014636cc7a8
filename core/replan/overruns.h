#pragma once

#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/model/problem_data.h"

// What it tells of risk events, and of the time still to go, that activities have not finished.

namespace ballast {

// An activity that is known to take longer than `spent`, risk events included.
struct Overrun {
  // Whether that is possible, or its longest duration ends just now.
  bool IsPossible(std::span<const RiskEvent> all_events) const;

  // Whether it can go on for any time at all.
  bool HasTimeLeft(std::span<const RiskEvent> all_events) const;

  const Distribution* own;
  double spent;
  std::vector<int> events;  // Those that reach it, by position.
};

// Draws of several quantities that depend on one another.
struct JointDraws {
  struct Column {
    Distribution distribution;
    RankColumn ranks;
  };

  std::vector<Column> remaining;  // For each overrun, with the delays of its events.
  std::vector<Column> delays;     // For each event. It is 0 where the event does not happen.

  // How many independent draws they are worth.
  double effective_count = 0;
};

// Draws `count` times, given all of `overruns`, each of which has time left. `events` are the
// positions of all that reach them, in ascending order, and `count` is a power of two.
//
// The events are drawn first, weighted by the chance that they give every overrun, and resampled.
// Given the events the activities are independent, so each is then drawn from its own tail.
JointDraws DrawGiven(std::span<const Overrun> overruns, std::span<const int> events,
                     std::span<const RiskEvent> all_events, int count, Random& random);

}  // namespace ballast
