#include "core/search/stages/list_moves.h"

#include <utility>

namespace ballast {

ListMoves::ListMoves(Worker& worker, const std::vector<int>& modes, const Blocks& blocks,
                     bool are_placed, double padding)
    : worker_(worker),
      traits_(worker.In(modes).traits()),
      tuning_(traits_.tuning().lists),
      padding_(padding),
      scheduler_(blocks.Scheduler(traits_)),
      applied_modes_(modes),
      trial_{ModeChoice(traits_)},
      current_(trial_) {
  if (are_placed) {
    for (const std::vector<int>& group : blocks.groups) {
      const auto start = [&](int i) { return blocks.timetable.starts[i]; };
      trial_.starts.push_back(start(std::ranges::min(group, {}, start)));
    }
  } else {
    trial_.starts = UrgenciesOf(traits_, blocks, scheduler_);
    if (worker.context().loss().objective() == Objective::kTardiness) {
      trial_.starts = scheduler_.DueUrgencies(std::move(trial_.starts));
    }
  }
  Decode();
  current_ = trial_;
}

void ListMoves::Decode() {
  BlockScheduler::Cost cost = scheduler_.Schedule(trial_.starts);
  // Justifying ignores earliest dates on its way back, so it can spoil a schedule.
  std::vector<double> justified = trial_.starts;
  const BlockScheduler::Cost justified_cost = scheduler_.Justify(justified, cost.makespan);
  const auto energy = [&](BlockScheduler::Cost of) {
    return worker_.context().loss().RoughCost(of.makespan, of.tardiness) +
           tuning_.lateness_weight * of.lateness;
  };
  if (justified_cost.lateness <= cost.lateness && energy(justified_cost) <= energy(cost)) {
    cost = justified_cost;
    trial_.starts.swap(justified);
  }
  trial_.lateness = cost.lateness;
  trial_.energy = energy(cost);
}

void ListMoves::Step(double temperature) {
  Random& random = worker_.random();
  const double scale = traits_.typical_duration();
  trial_.starts = current_.starts;
  for (double& priority : trial_.starts) priority += 1e-3 * scale * random.Unit();  // Breaks ties.
  int shifts = ChangeModes() ? random.Below(2) : random.Between(1, tuning_.most_shifts);
  for (; shifts > 0; --shifts) {
    const double distance = tuning_.mean_shift * scale * random.Exponential();
    random.Pick(trial_.starts) += random.Chance(0.5) ? distance : -distance;
  }
  Decode();
  if (trial_.energy <= current_.energy + temperature * random.Exponential()) {
    std::swap(current_, trial_);
  }
}

// Gives the trial and the scheduler the current modes, or now and then others. Returns whether they
// are others.
bool ListMoves::ChangeModes() {
  const std::span<const int> choosers = traits_.contention().choosers();
  if (choosers.empty()) return false;
  Random& random = worker_.random();
  trial_.modes = current_.modes;
  if (random.Chance(tuning_.mode_chance) && trial_.modes.Change(random.Pick(choosers), random) &&
      Apply(trial_.modes)) {
    return true;
  }
  trial_.modes = current_.modes;
  Apply(trial_.modes);
  return false;
}

bool ListMoves::Apply(const ModeChoice& modes) {
  for (const int i : traits_.contention().choosers()) {
    if (applied_modes_[i] == modes.modes()[i]) continue;
    if (!scheduler_.IsAlone(i) || !traits_.problem().activity(i).holds.empty()) return false;
    applied_modes_[i] = modes.modes()[i];
    scheduler_.SetMode(i, modes.usage(i).claims, modes.usage(i).Length(padding_));
  }
  return true;
}

void ListMoves::Save(Draft& draft) {
  Apply(current_.modes);
  auto [starts, durations] = scheduler_.TimetableOf(current_.starts);
  draft = {.modes = applied_modes_, .durations = std::move(durations), .starts = std::move(starts)};
}

}  // namespace ballast
