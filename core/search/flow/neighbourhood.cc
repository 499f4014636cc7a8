#include "core/search/flow/neighbourhood.h"

#include <algorithm>

namespace ballast {

void Neighbourhood::Draw(const Traits& traits, const TimedFlow& base, std::optional<int> pivot,
                         Random& random) {
  for (const int i : freed_) {
    is_freed_[i] = 0;
    favours_[i] = 0;
  }
  freed_.clear();
  reversed_.reset();
  const Tuning::Neighbourhoods& tuning = traits.tuning().neighbourhoods;
  if (!pivot) {
    const bool critical = !base.critical.empty() && random.Chance(tuning.critical_pivot_chance);
    pivot = random.Pick(critical ? base.critical : base.by_time);
  }
  const int count = 1 + static_cast<int>(tuning.mean_freed * random.Exponential());
  if (traits.problem().uses(kHolds) && random.Chance(tuning.whole_job_chance)) {
    FreeJob(traits, base, *pivot, random);
  } else if (random.Chance(tuning.reversal_chance)) {
    FreeEdge(traits, base, *pivot, random);
    if (random.Chance(0.5)) FreeWindow(base, *pivot, count / 2, random);
  } else if (!traits.ties().neighbours(*pivot).empty() && random.Chance(tuning.tied_group_chance)) {
    FreeTied(traits, *pivot, count, random);
  } else {
    FreeWindow(base, *pivot, count, random);
  }
  Add(*pivot);
  DrawFavours(traits, random);
}

void Neighbourhood::Add(int activity) {
  if (is_freed_[activity] == 0) freed_.push_back(activity);
  is_freed_[activity] = 1;
}

// Frees activities that run at about the same time as the pivot.
void Neighbourhood::FreeWindow(const TimedFlow& base, int pivot, int count, Random& random) {
  const int size = std::ssize(base.by_time);
  const int centre = std::ranges::find(base.by_time, pivot) - base.by_time.begin();
  const int width = std::min(size, count);
  const int first = std::clamp(centre - random.Below(width + 1), 0, size - width);
  for (int k = first; k < first + width; ++k) Add(base.by_time[k]);
}

// Frees activities that lags or holds tie to the pivot, and that can often only move with it.
void Neighbourhood::FreeTied(const Traits& traits, int pivot, int count, Random& random) {
  Add(pivot);
  for (int tries = 0; tries < 4 * count && std::ssize(freed_) <= count; ++tries) {
    const auto neighbours = traits.ties().neighbours(random.Pick(freed_));
    Add(random.Pick(neighbours));
  }
}

// Where jobs hold their machines, a step can seldom move without the rest of its job.
void Neighbourhood::FreeJob(const Traits& traits, const TimedFlow& base, int pivot,
                            Random& random) {
  const Components& jobs = traits.ties().components();
  if (random.Chance(traits.tuning().neighbourhoods.reversal_chance))
    FreeEdge(traits, base, pivot, random);
  for (const int i : jobs.members[jobs.of[pivot]]) Add(i);
}

// Chooses one of the tightest handovers to the pivot, to be turned round. Left to itself, a repair
// tends to find the same order again.
void Neighbourhood::FreeEdge(const Traits& traits, const TimedFlow& base, int pivot,
                             Random& random) {
  double latest = 0;
  for (const Handover& handover : base.flow) {
    if (handover.to != pivot || handover.from == kOrigin) continue;
    const double finish = base.finishes[handover.from] + traits.typical_duration() * random.Unit();
    if (finish > latest) {
      latest = finish;
      reversed_ = handover;
    }
  }
  if (reversed_) Add(reversed_->from);
}

// Part of each favour is common, so that a group moves together.
void Neighbourhood::DrawFavours(const Traits& traits, Random& random) {
  const Tuning::Neighbourhoods& tuning = traits.tuning().neighbourhoods;
  const auto draw = [&](double size) {
    const double favour = size * traits.typical_duration() * random.Exponential();
    return random.Chance(0.5) ? favour : -favour;
  };
  const double common = random.Chance(0.5) ? draw(tuning.mean_common_favour) : 0;
  const double size = tuning.mean_own_favour * random.Exponential();
  for (const int i : freed_) favours_[i] = common + draw(size);
}

}  // namespace ballast
