#include "core/search/stages/timetable_annealer.h"

#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/search/stages/cooling.h"

namespace ballast {

TimetableAnnealer::TimetableAnnealer(Worker& worker, double heat)
    : worker_(worker),
      traits_(worker.draft().traits),
      durations_(worker.draft().durations),
      heat_(heat),
      current_{.makespan = kInfinity},
      part_(traits_->problem().activity_count()),
      best_(worker.draft().flow),
      least_makespan_(kInfinity) {
  MoveTo(best_);
}

void TimetableAnnealer::MoveTo(const Flow& flow) {
  if (worker_.ToolsFor(traits_).rebuilder.Time(flow, durations_, current_) &&
      current_.makespan < least_makespan_ - traits_->problem().tolerance()) {
    least_makespan_ = current_.makespan;
    best_ = current_.flow;
    unpublished_ = true;
  }
}

void TimetableAnnealer::Step(double progress) {
  if (current_.flow.empty()) return;
  Random& random = worker_.random();
  const Tuning::Cooling cooling = traits_->problem().uses(kHolds)
                                      ? kTuning.timetables.cooling_with_holds
                                      : kTuning.timetables.cooling;
  const double temperature = traits_->typical_duration() * Cooled(cooling, heat_, progress);
  const double limit = current_.makespan + temperature * random.Exponential();
  part_.Draw(*traits_, current_, std::nullopt, random);
  Rebuilder& rebuilder = worker_.ToolsFor(traits_).rebuilder;
  if (rebuilder.Rebuild(current_.flow, part_, durations_, limit, random, trial_)) MoveTo(trial_);
}

void TimetableAnnealer::ContinueFrom(const TimetableAnnealer& other) {
  traits_ = other.traits_;
  durations_ = other.durations_;
  least_makespan_ = other.least_makespan_;
  best_ = other.best_;
  worker_.draft() = other.worker_.draft();
  current_ = {.makespan = kInfinity};
  if (!other.current_.flow.empty()) MoveTo(other.current_.flow);
}

void TimetableAnnealer::Publish() {
  if (std::exchange(unpublished_, false) && worker_.Offer(traits_, best_)) {
    worker_.draft() = {traits_, best_, durations_};
  }
}

}  // namespace ballast
