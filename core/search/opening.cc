#include "core/search/opening.h"

#include <vector>

#include "core/search/tuning.h"

namespace ballast {
namespace {

// Returns whether the best plan then meets the lag-risk target.
bool OfferPadded(const FirstPlan& first, const SharedTraits& traits, Worker& worker) {
  const Deadline& deadline = worker.context().deadline;
  const Blocks blocks =
      PadBlocks(*traits, first.blocks, kTuning.first_plan.padding, worker.random(),
                deadline.Within(kTuning.rounds.padding_share * deadline.SecondsLeft()));
  BlockScheduler scheduler = blocks.Scheduler(*traits);
  std::vector<double> starts = UrgenciesOf(*traits, blocks, scheduler);
  if (scheduler.Schedule(starts).lateness > 0) return false;
  const Timetable timetable = scheduler.TimetableOf(starts);
  if (blocks.groups.size() > 1) {
    worker.Offer(traits, worker.Chain(traits, timetable, {.in_lanes = true}));
  }
  if (!deadline.Expired()) worker.Offer(traits, worker.Chain(traits, timetable));
  return worker.has_best() && worker.best_score().meets_target;
}

}  // namespace

void OfferFirstPlans(const FirstPlan& first, Worker& worker) {
  const Candidate& candidate = first.candidate.value();
  if (!first.is_inherited && candidate.traits->can_miss_lags() &&
      OfferPadded(first, candidate.traits, worker)) {
    return;
  }
  // For an inherited plan, this drops any waits that are no longer needed.
  if (!worker.has_best() || !worker.context().deadline.Expired()) {
    worker.Offer(candidate.traits, candidate.flow);
  }
}

}  // namespace ballast
