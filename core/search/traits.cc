#include "core/search/traits.h"

#include <algorithm>
#include <cmath>

#include "core/temporal/edge.h"

namespace ballast {

Traits::Traits(const Problem& problem, const Tuning& tuning)
    : Traits(problem,
             std::make_shared<Shared>(Shared{tuning, Contention(problem), Ties(problem)})) {}

Traits::Traits(const Traits& other) : Traits(other.problem_, other.shared_) {}

Traits::Traits(const Problem& problem, std::shared_ptr<const Shared> shared)
    : shared_(std::move(shared)),
      problem_(problem.uses(kChoices) ? own_problem_.emplace(problem) : problem) {
  MeasureTypicalSizes();
}

// Those of the contenders with claims or, if there are none, of all that can take time.
void Traits::MeasureTypicalSizes() {
  int count = 0;
  double durations = 0;
  double variances = 0;
  const bool has_claims =
      std::ranges::any_of(contenders(), [&](int i) { return !claims(i).empty(); });
  for (int i = 0; i < problem_.activity_count(); ++i) {
    if (has_claims ? claims(i).empty() : !problem_.can_take_time(i)) continue;
    ++count;
    const double spread = stretch(i) * problem_.spread(i);
    durations += std::max(stretch(i) * problem_.planning_durations()[i], spread);
    variances += spread * spread;
  }
  if (count == 0) return;
  typical_duration_ = durations / count;
  typical_spread_ = std::sqrt(variances / count);
}

std::vector<double> Traits::PaddedDurations(double padding) const {
  std::vector<double> durations(problem_.activity_count());
  for (int i = 0; i < problem_.activity_count(); ++i) {
    durations[i] = problem_.option(i).Padded(padding);
  }
  return durations;
}

double Traits::StretchedGap(const Lag& lag, std::span<const double> stretched_durations) const {
  return StartToStartGap(lag, stretched_durations) +
         (StretchOf(problem_, lag.calendar) - 1) * lag.gap;
}

}  // namespace ballast
