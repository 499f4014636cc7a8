#include "core/search/stages/list_annealer.h"

#include <cmath>
#include <utility>

#include "core/exact/tick_model.h"
#include "core/search/stages/cooling.h"

namespace ballast {

ListAnnealer::ListAnnealer(Worker& worker, SharedTraits traits, const Blocks& blocks,
                           double padding)
    : worker_(worker),
      traits_(std::move(traits)),
      scale_(traits_->typical_duration()),
      padding_(padding),
      scheduler_(blocks.Scheduler(*traits_)),
      applied_modes_(traits_->problem().Modes()),
      trial_{ModeChoice(*traits_), UrgenciesOf(*traits_, blocks, scheduler_)},
      current_(trial_),
      best_(trial_) {
  if (worker.context().loss().objective() == Objective::kTardiness) {
    trial_.starts = scheduler_.DueUrgencies(std::move(trial_.starts));
  }
  Decode();
  best_ = current_ = trial_;
}

void ListAnnealer::Decode() {
  BlockScheduler::Cost cost = scheduler_.Schedule(trial_.starts);
  // Justifying ignores earliest dates on its way back, so it can spoil a schedule.
  std::vector<double> justified = trial_.starts;
  const BlockScheduler::Cost justified_cost = scheduler_.Justify(justified, cost.makespan);
  const auto energy = [&](BlockScheduler::Cost of) {
    return worker_.context().loss().RoughCost(of.makespan, of.tardiness) +
           kTuning.lists.lateness_weight * of.lateness;
  };
  if (justified_cost.lateness <= cost.lateness && energy(justified_cost) <= energy(cost)) {
    cost = justified_cost;
    trial_.starts.swap(justified);
  }
  trial_.lateness = cost.lateness;
  trial_.energy = energy(cost);
}

void ListAnnealer::Step(double progress) {
  Random& random = worker_.random();
  trial_.starts = current_.starts;
  for (double& priority : trial_.starts) priority += 1e-3 * scale_ * random.Unit();  // Breaks ties.
  int shifts = ChangeModes() ? random.Below(2) : random.Between(1, kTuning.lists.most_shifts);
  for (; shifts > 0; --shifts) {
    const double distance = kTuning.lists.mean_shift * scale_ * random.Exponential();
    random.Pick(trial_.starts) += random.Chance(0.5) ? distance : -distance;
  }
  Decode();
  const double temperature = scale_ * Cooled(kTuning.lists.cooling, progress);
  if (std::pair(trial_.lateness, trial_.energy) < std::pair(best_.lateness, best_.energy)) {
    best_ = trial_;
    unpublished_ = true;
  }
  if (trial_.energy <= current_.energy + temperature * random.Exponential()) {
    std::swap(current_, trial_);
  }
}

// Gives the trial and the scheduler the current modes, or now and then others. Returns whether they
// are others.
bool ListAnnealer::ChangeModes() {
  const std::span<const int> choosers = traits_->contention().choosers();
  if (choosers.empty()) return false;
  Random& random = worker_.random();
  trial_.modes = current_.modes;
  if (random.Chance(kTuning.lists.mode_chance) &&
      trial_.modes.Change(random.Pick(choosers), random) && Apply(trial_.modes)) {
    return true;
  }
  trial_.modes = current_.modes;
  Apply(trial_.modes);
  return false;
}

bool ListAnnealer::Apply(const ModeChoice& modes) {
  for (const int i : traits_->contention().choosers()) {
    if (applied_modes_[i] == modes.modes()[i]) continue;
    if (!scheduler_.IsAlone(i) || !traits_->problem().activity(i).holds.empty()) return false;
    applied_modes_[i] = modes.modes()[i];
    scheduler_.SetMode(i, modes.option(i).claims, modes.option(i).Length(padding_));
  }
  return true;
}

void ListAnnealer::ContinueFrom(const ListAnnealer& other) {
  traits_ = other.traits_;
  padding_ = other.padding_;
  scheduler_ = other.scheduler_;
  applied_modes_ = other.applied_modes_;
  current_ = other.current_;
  best_ = other.best_;
  worker_.draft() = other.worker_.draft();
}

void ListAnnealer::Publish() {
  if (!std::exchange(unpublished_, false) || best_.lateness > 0) return;
  Apply(best_.modes);
  const SharedTraits traits = InModes(traits_, best_.modes.modes());
  Timetable timetable = scheduler_.TimetableOf(best_.starts);
  const Flow flow = worker_.Chain(traits, timetable);
  if (traits->problem().uses(kRelaxedInTimetables)) {
    if (std::optional<Candidate> candidate = worker_.OfferRepaired(traits, flow)) {
      worker_.draft() = {traits, std::move(candidate->flow), traits->PaddedDurations(0)};
    }
  } else if (worker_.Offer(traits, flow)) {
    worker_.draft() = {traits, flow, std::move(timetable.durations)};
  }
}

}  // namespace ballast
