#include "core/search/stages/flow_annealer.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/flow/soft_model.h"
#include "core/search/stages/cooling.h"

namespace ballast {
namespace {

Tuning::Cooling CoolingFor(const SearchContext& context, bool breaks_ties) {
  if (context.loss().MakespanWeight(breaks_ties)) return kTuning.sweeps.cooling_for_tardiness;
  if (context.traits.problem().uses(kChoices)) return kTuning.sweeps.cooling_with_choices;
  return context.traits.is_uncertain() ? kTuning.sweeps.cooling : kTuning.sweeps.cooling_if_certain;
}

}  // namespace

FlowAnnealer::FlowAnnealer(Worker& worker, double heat, bool breaks_ties)
    : worker_(worker),
      traits_(worker.context().traits),
      cooling_(CoolingFor(worker.context(), breaks_ties)),
      heat_(heat),
      sweeper_(worker.draft().traits),
      least_cost_(kInfinity) {
  sweeper_.Load(
      worker.draft().flow,
      DrawSoftModel(*worker.draft().traits, worker.context().loss().MakespanWeight(breaks_ties),
                    worker.best_score().makespan, /*jitter=*/0, worker.random()));
}

void FlowAnnealer::Step(double progress) {
  sweeper_.Sweep(traits_.typical_duration() * Cooled(cooling_, heat_, progress), worker_.random());
  double cost = energy();
  if (!traits_.is_uncertain()) {
    // The true cost takes a pass of its own, so it is found only when it may be the best.
    if (energy() - widest_gap_ > least_cost_) return;
    cost = sweeper_.SharpCost();
    widest_gap_ = std::max(widest_gap_, energy() - cost);
  }
  if (cost < least_cost_) {
    least_cost_ = cost;
    sweeper_.Save(best_);
    best_modes_.assign(sweeper_.modes().begin(), sweeper_.modes().end());
    unpublished_ = true;
  }
}

void FlowAnnealer::Publish() {
  if (!std::exchange(unpublished_, false)) return;
  const SharedTraits traits = InModes(worker_.draft().traits, best_modes_);
  if (std::optional<Candidate> candidate = worker_.OfferRepaired(traits, best_)) {
    worker_.draft() = {traits, std::move(candidate->flow), traits->PaddedDurations(0)};
  }
}

}  // namespace ballast
