#pragma once

#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/risk/sampling/event_rows.h"

namespace ballast {

// Draws the events that `EventRows` pools. It skips from one scenario in which an event happens to
// the next, so the work follows the occurrences. They are independent, even in a stratified block.
class PooledEvents {
 public:
  // `problem` must outlive it.
  PooledEvents(const Problem& problem, const EventRows& layout, Random random);

  // Goes on as if it had just been made with `random`.
  void Restart(const EventRows& layout, Random random);

  // Writes the pools of the next block. `layout` is the constructor's.
  void Draw(const EventRows& layout, std::span<float> rows);

 private:
  double DrawWait(const RiskEvent& event);

  const std::vector<RiskEvent>& events_;
  Random random_;
  std::vector<double> waits_;  // For each, the scenarios that pass before it next happens.
};

}  // namespace ballast
