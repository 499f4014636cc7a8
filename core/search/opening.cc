#include "core/search/opening.h"

#include <vector>

namespace ballast {
namespace {

// Returns whether the best plan then meets the lag-risk target.
bool OfferPadded(const FirstPlan& first, Worker& worker) {
  const Traits& traits = worker.context().traits;
  const std::vector<int>& modes = traits.problem().Modes();
  const Deadline& deadline = worker.context().deadline;
  const Blocks blocks =
      PadBlocks(traits, first.blocks, traits.tuning().rounds.first_padding, worker.random(),
                deadline.Within(traits.tuning().rounds.padding_share * deadline.SecondsLeft()));
  BlockScheduler scheduler = blocks.Scheduler(traits);
  std::vector<double> starts = UrgenciesOf(traits, blocks, scheduler);
  if (scheduler.Schedule(starts).lateness > 0) return false;
  const Timetable timetable = scheduler.TimetableOf(starts);
  if (blocks.groups.size() > 1) {
    worker.Offer(modes, timetable, {.by_component = true});
  }
  if (!deadline.Expired()) worker.Offer(modes, timetable);
  return worker.has_best() && worker.best_score().meets_target;
}

}  // namespace

void OfferFirstPlans(const FirstPlan& first, Worker& worker) {
  const Candidate& candidate = first.candidate.value();
  if (!first.is_inherited && worker.context().traits.can_miss_lags() &&
      OfferPadded(first, worker)) {
    return;
  }
  // For an inherited plan, this drops any waits that are no longer needed.
  if (!worker.has_best() || !worker.context().deadline.Expired()) {
    worker.Offer(candidate.plan.modes, candidate.flow);
  }
}

}  // namespace ballast
