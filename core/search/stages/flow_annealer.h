#pragma once

#include <vector>

#include "core/search/flow/flow.h"
#include "core/search/flow/flow_sweeper.h"
#include "core/search/team/worker.h"
#include "core/search/tuning.h"

namespace ballast {

// Improves a flow and its modes by sweeps on its soft cost. It is by far the fastest of the
// searches, but it sees neither holds nor lags that can be missed, so its result may need repair.
class FlowAnnealer {
 public:
  // Begins with the worker's draft. `heat` in (0, 1] is how much of it may be lost.
  FlowAnnealer(Worker& worker, double heat, bool breaks_ties);

  void Step(double progress);
  double energy() const { return sweeper_.soft_cost(); }
  void ContinueFrom(const FlowAnnealer& other) { sweeper_ = other.sweeper_; }

  // Offers and drafts the best flow, if it is new.
  void Publish();

 private:
  Worker& worker_;
  const Traits& traits_;
  const Tuning::Cooling cooling_;
  const double heat_;
  FlowSweeper sweeper_;
  double least_cost_;
  double widest_gap_ = 0;
  bool unpublished_ = false;
  Flow best_;
  std::vector<int> best_modes_;
};

}  // namespace ballast
