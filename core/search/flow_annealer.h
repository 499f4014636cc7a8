#pragma once

#include <vector>

#include "core/search/flow.h"
#include "core/search/flow_sweeper.h"
#include "core/search/worker.h"

namespace ballast {

// The soft makespan that best stands in for the robust one.
struct SoftModel {
  SoftModel(const Structure& structure, double makespan, double jitter, Random& random);

  std::vector<double> durations;
  double sharpness;
};

// Improves a flow by sweeps on its soft makespan. It is by far the fastest of the searches, but it
// sees only the forward links, so its result may need repair.
class FlowAnnealer {
 public:
  // `makespan` is about that of `flow`. `heat` in (0, 1] is how much of the flow may be lost.
  FlowAnnealer(Worker& worker, const Flow& flow, double makespan, double heat);

  void Step(double progress);
  double energy() const { return energy_; }
  void ContinueFrom(const FlowAnnealer& other);

  // Offers the best flow since the last call.
  void Publish();

  // The last flow published that keeps every lag.
  const Flow& published() const { return published_; }

 private:
  Worker& worker_;
  const bool uncertain_;
  const double heat_;
  FlowSweeper sweeper_;
  double energy_;
  double least_cost_;
  double widest_gap_ = 0;
  bool unpublished_ = false;
  Flow best_;
  Flow published_;
};

}  // namespace ballast
