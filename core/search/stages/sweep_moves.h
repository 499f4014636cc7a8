#pragma once

#include "core/search/flow/flow_sweeper.h"
#include "core/search/flow/soft_model.h"
#include "core/search/team/annealer.h"

namespace ballast {

// Improves a flow and its modes by sweeps on its soft cost. These are by far the cheapest moves,
// but they see neither holds nor lags that can be missed, so their result may need repair.
class SweepMoves : public Moves {
 public:
  SweepMoves(Worker& worker, const Draft& draft, const SoftModel& model);

  void Step(double temperature) override { sweeper_.Sweep(temperature, worker_.random()); }
  double energy() const override { return sweeper_.soft_cost(); }
  double Cost(double least) override;
  void Save(Draft& draft) override;

 private:
  Worker& worker_;
  FlowSweeper sweeper_;
  double widest_gap_ = 0;  // Between the soft cost and the true one.
};

}  // namespace ballast
