#include "core/conflict/remedies.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr int kMostLagRemedies = 12;
constexpr int kDigits = 6;
constexpr int64_t kEffort = 100'000;  // Decisions for one trial value.

bool Fits(const Subproblem& part, Prover& prover) {
  return prover.Decide(part, kEffort).feasibility.verdict == Feasibility::Verdict::kFeasible;
}

// The value nearest to `bad` for which `fits` is shown, given that it holds for `good`. Nothing if
// the budget ends first: a needlessly large change would mislead.
template <typename Predicate>
std::optional<int64_t> Bisect(int64_t good, int64_t bad, const Prover& prover, Predicate fits) {
  while (std::abs(good - bad) > 1) {
    if (prover.Exhausted()) return std::nullopt;
    const int64_t middle = good + (bad - good) / 2;
    (fits(middle) ? good : bad) = middle;
  }
  return good;
}

std::optional<int64_t> LeastCapacity(Subproblem part, int position, Prover& prover) {
  Subproblem::Capacity& capacity = part.capacities[position];
  const int stated = capacity.units;
  int64_t total = 0;
  for (const int i : part.activities) {
    total += UnitsOf(prover.problem().claims(i), capacity.resource);
  }
  total = std::min<int64_t>(total, std::numeric_limits<int>::max());
  const auto fits = [&](int64_t units) {
    capacity.units = static_cast<int>(units);
    return Fits(part, prover);
  };
  return fits(total) ? Bisect(total, stated, prover, fits) : std::nullopt;
}

// The gap that a timetable of `part` leaves between the ends of `lag`.
double GapIn(const Problem& problem, const Subproblem& part, std::span<const double> starts,
             const Lag& lag) {
  const auto time = [&](Event event) {
    if (event.activity == kOrigin) return 0.0;
    const double start =
        starts[std::ranges::find(part.activities, event.activity) - part.activities.begin()];
    return event.end == End::kStart ? start : start + problem.planning_durations()[event.activity];
  };
  return time(lag.to) - time(lag.from);
}

std::optional<double> LargestGap(Subproblem part, int lag_index, Prover& prover) {
  const Problem& problem = prover.problem();
  const Lag& lag = problem.lags()[lag_index];
  std::erase_if(part.gaps, [&](Subproblem::Gap gap) { return gap.lag == lag_index; });
  const Feasibility unbound = prover.Decide(part, kEffort).feasibility;
  if (unbound.verdict != Feasibility::Verdict::kFeasible) return std::nullopt;

  // Searching among round decimals gives a value that can be typed in as it is printed.
  const double reached = GapIn(problem, part, unbound.starts, lag);
  const double size = std::max({std::abs(reached), std::abs(lag.gap), problem.tolerance()});
  const int exponent = static_cast<int>(std::floor(std::log10(size))) + 1 - kDigits;
  const double power = std::pow(10.0, std::abs(exponent));
  const auto gap_at = [&](int64_t steps) {
    return exponent < 0 ? static_cast<double>(steps) / power : static_cast<double>(steps) * power;
  };
  const auto fits = [&](int64_t steps) {
    part.gaps.back().length = gap_at(steps);
    return Fits(part, prover);
  };
  part.gaps.push_back({lag_index, 0});
  const std::optional<int64_t> steps =
      Bisect(static_cast<int64_t>(std::floor(reached / gap_at(1))) - 1,
             static_cast<int64_t>(std::ceil(lag.gap / gap_at(1))), prover, fits);
  return steps ? std::optional(gap_at(*steps)) : std::nullopt;
}

}  // namespace

void AddRemedies(const Reduction& reduction, Prover& prover, Conflict& conflict) {
  const Subproblem& part = reduction.conflict;
  for (int k = 0; k < std::ssize(part.capacities) && !prover.Exhausted(); ++k) {
    if (const std::optional<int64_t> units = LeastCapacity(part, k, prover)) {
      conflict.OfferCapacity(part.capacities[k].resource, *units);
    }
  }
  const std::span<const Lag> lags = prover.problem().lags();
  std::vector<Subproblem::Gap> gaps = reduction.essence.gaps;
  std::stable_partition(gaps.begin(), gaps.end(),
                        [&](Subproblem::Gap gap) { return !lags[gap.lag].is_forward(); });
  for (const Subproblem::Gap& gap : gaps) {
    if (std::ssize(conflict.lag_remedies) == kMostLagRemedies || prover.Exhausted()) break;
    if (const std::optional<double> length = LargestGap(part, gap.lag, prover)) {
      const Lag& lag = lags[gap.lag];
      const bool has_other = !conflict.capacity_remedies.empty() || !conflict.lag_remedies.empty();
      if (has_other && lag.is_forward() && *length < 0) continue;
      conflict.lag_remedies.push_back({gap.lag, StatedValue(lag.kind, *length)});
    }
  }
}

}  // namespace ballast
