#include "core/risk/bounds/moments.h"

#include <algorithm>
#include <cmath>

namespace ballast {

bool HasIndependentDurations(const Problem& problem) {
  const auto ties = [&](const Correlation& group) {
    return group.coefficient > 0 && std::ranges::count_if(group.activities, [&](int activity) {
                                      return !problem.activity(activity).duration.is_fixed();
                                    }) > 1;
  };
  const auto is_shared = [](const RiskEvent& event) {
    return event.probability > 0 && event.activities.size() > 1;
  };
  const auto is_in_table = [](const Activity& activity) { return activity.ranks != nullptr; };
  return std::ranges::none_of(problem.data().correlations, ties) &&
         std::ranges::none_of(problem.data().activities, is_in_table) &&
         std::ranges::none_of(problem.data().risk_events, is_shared);
}

double RobustFitness(Moments moments, double risk) {
  return moments.mean + std::sqrt((1 - risk) / risk) * std::sqrt(moments.variance);
}

std::optional<double> ProvenFitness(const Problem& problem, Moments makespan, double risk) {
  const double fitness = RobustFitness(makespan, risk);
  if (!std::isfinite(fitness) || !HasIndependentDurations(problem)) return std::nullopt;
  return fitness;
}

std::vector<Moments> EventDelays(const Problem& problem) {
  std::vector<Moments> delays(problem.activity_count());
  for (const RiskEvent& event : problem.data().risk_events) {
    const double chance = event.probability;
    const double mean = event.delay.Mean();
    const double stddev = event.delay.Stddev();
    const Moments delay{chance * mean, chance * (stddev * stddev + (1 - chance) * mean * mean)};
    for (const int activity : event.activities) delays[activity] += delay;
  }
  return delays;
}

}  // namespace ballast
