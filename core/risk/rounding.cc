#include "core/risk/rounding.h"

#include <algorithm>
#include <cmath>

namespace ballast {
namespace {

bool IsWhole(double value) { return value == std::round(value); }

bool IsAlwaysWhole(const Distribution& duration) {
  if (duration.is_fixed()) return IsWhole(duration.nominal());
  const auto* discrete = std::get_if<Discrete>(&duration.shape());
  return discrete != nullptr && std::ranges::all_of(discrete->values, IsWhole);
}

}  // namespace

bool HasWholeTimes(const Problem& problem) {
  return std::ranges::all_of(problem.data().activities, IsAlwaysWhole, &Activity::duration) &&
         std::ranges::all_of(problem.data().risk_events, IsAlwaysWhole, &RiskEvent::delay) &&
         std::ranges::all_of(problem.lags(), IsWhole, &Lag::gap);
}

double SampledTimeError(const Problem& problem, std::span<const StartRule> rules, double time) {
  const bool exact = time < 1 / kFloatRounding && HasWholeTimes(problem) &&
                     std::ranges::all_of(rules, IsWhole, &StartRule::delay);
  return exact ? 0 : kSampledTimeError * time;
}

}  // namespace ballast
