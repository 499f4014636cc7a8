#include "core/search/stages/sweep_moves.h"

#include <algorithm>

namespace ballast {

SweepMoves::SweepMoves(Worker& worker, const Draft& draft, const SoftModel& model)
    : worker_(worker), sweeper_(worker.In(draft.modes).traits()) {
  sweeper_.Load(draft.flow, model, worker.random());
}

// With certain durations the true cost counts. It takes a pass of its own, so it is found only when
// it may be the least.
double SweepMoves::Cost(double least) {
  if (worker_.context().traits.is_uncertain()) return energy();
  if (energy() - widest_gap_ > least) return kInfinity;
  const double cost = sweeper_.SharpCost();
  widest_gap_ = std::max(widest_gap_, energy() - cost);
  return cost;
}

void SweepMoves::Save(Draft& draft) {
  draft.modes = sweeper_.modes();
  sweeper_.Save(draft.flow);
}

}  // namespace ballast
