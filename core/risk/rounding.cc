#include "core/risk/rounding.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/infinity.h"

namespace ballast {
namespace {

bool IsWhole(double value) { return value == std::round(value); }

bool IsAlwaysWhole(const Distribution& duration) {
  if (duration.is_fixed()) return IsWhole(duration.nominal());
  const auto* discrete = std::get_if<Discrete>(&duration.shape());
  return discrete != nullptr && std::ranges::all_of(discrete->values, IsWhole);
}

}  // namespace

double ComputedTimeError(const Problem& problem) {
  return kComputedTimeError * (problem.horizon() - EpochOf(problem)) + problem.instant();
}

double EpochOf(const Problem& problem) {
  constexpr double kMostDurationsInFloats = 1 << 14;
  double release = 0;
  double work = 0;
  for (int i = 0; i < problem.activity_count(); ++i) {
    release = std::max(release, problem.activity(i).earliest_start.value_or(0));
    work += problem.nominal_durations()[i] + problem.spread(i);
  }
  return release * problem.activity_count() > kMostDurationsInFloats * work ? release : 0;
}

Execution FloorsOf(const Problem& problem, const Plan& plan) {
  if (plan.chooses()) {
    std::vector<double> dates;
    for (const Activity& activity : problem.data().activities) {
      dates.push_back(activity.earliest_start.value_or(0));
    }
    return {dates, dates};
  }
  std::vector<double> shortest(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) shortest[i] = problem.shortest_duration(i);
  // A link into a finish holds an activity back least if it is endless.
  return Execute(problem, plan.rules, shortest, std::vector(shortest.size(), kInfinity));
}

double WithRounding(const Problem& problem, double time, double floor) {
  return time + kSampledTimeError * std::max(0.0, time - floor) + problem.instant() +
         (problem.uses(kCalendars) ? Calendar::kSlack : 0);
}

double UncertainWork(const Problem& problem) {
  double work = 0;
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (problem.is_uncertain(i)) work += problem.nominal_durations()[i] + problem.spread(i);
  }
  return work;
}

DurationSource SampledDurations(const Problem& problem, DurationRows rows) {
  constexpr double kShare = 2 * kFloatRounding;
  return {.rows = rows, .rounding_share = kShare, .most_rounding = kShare * UncertainWork(problem)};
}

bool HasWholeTimes(const Problem& problem) {
  return !problem.uses(kCalendars | kChangeovers | kRelativeRisks | kAvailability) &&
         std::ranges::all_of(problem.data().activities, IsAlwaysWhole, &Activity::duration) &&
         std::ranges::all_of(problem.data().risk_events, IsAlwaysWhole, &RiskEvent::delay) &&
         std::ranges::all_of(problem.lags(), IsWhole, &Lag::gap);
}

double SampledTimeError(const Problem& problem, const Plan& plan, double distance) {
  const bool exact = distance < 1 / kFloatRounding && HasWholeTimes(problem) && !plan.chooses() &&
                     std::ranges::all_of(plan.rules, IsWhole, &StartRule::delay);
  return exact ? 0 : kSampledTimeError * distance + kRelativeTolerance * problem.horizon();
}

}  // namespace ballast
