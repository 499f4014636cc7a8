#include "core/conflict/remedies.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/infinity.h"
#include "core/temporal/components.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

constexpr int kMostLagRemedies = 12;
constexpr int kDigits = 6;
constexpr int64_t kEffort = 10'000;  // Decisions for one trial value.

using Waits = std::vector<std::pair<int, int>>;  // The second activity waits for the first.

// When an event comes in a timetable of `part`.
double TimeIn(const Problem& problem, const Subproblem& part, std::span<const double> starts,
              Event event) {
  if (event.activity == kOrigin) return 0;
  const double start =
      starts[std::ranges::lower_bound(part.activities, event.activity) - part.activities.begin()];
  return event.end == End::kStart ? start : start + problem.planning_durations()[event.activity];
}

int64_t TotalUnits(const Problem& problem, const Subproblem& part, int resource) {
  int64_t total = 0;
  for (const int i : part.activities) total += UnitsOf(problem.claims(i), resource);
  return total;
}

// Every handover of a resource that a plan with this timetable could need.
Waits HandoversIn(const Problem& problem, const Subproblem& part, std::span<const double> starts) {
  Waits handovers;
  for (const auto [resource, units] : part.capacities) {
    if (TotalUnits(problem, part, resource) <= units) continue;
    for (const int first : part.activities) {
      const Claim* claim = FindClaim(problem.claims(first), resource);
      if (claim == nullptr) continue;
      const bool ends_inside = std::ranges::binary_search(part.activities, claim->release.activity);
      const Event release = ends_inside ? claim->release : FinishOf(first);
      const double free = TimeIn(problem, part, starts, release) - problem.tolerance();
      for (size_t k = 0; k < starts.size(); ++k) {
        const int second = part.activities[k];
        if (starts[k] >= free && second != release.activity &&
            UnitsOf(problem.claims(second), resource) > 0) {
          handovers.emplace_back(release.activity, second);
        }
      }
    }
  }
  return handovers;
}

// A foreseen link makes its successor wait for its predecessor, even where that starts later. So no
// plan has a timetable in which the successor hands it a resource, directly or through others.
bool CanBeFollowed(const Problem& problem, const Subproblem& part, std::span<const double> starts) {
  if (!HasForeseenLink(problem, part)) return true;
  const Waits handovers = HandoversIn(problem, part, starts);
  Waits waits = handovers;
  for (const Subproblem::Gap gap : part.gaps) {
    const Lag& lag = problem.lags()[gap.lag];
    if (lag.is_date() || lag.is_missable()) continue;
    waits.emplace_back(lag.from.activity, lag.to.activity);
  }
  const std::vector<int> circles = FindComponents(problem.activity_count(), waits).of;
  return std::ranges::none_of(handovers, [&](std::pair<int, int> wait) {
    return circles[wait.first] == circles[wait.second];
  });
}

// The starts of a timetable of `part` that some plan has, if one is found.
std::optional<std::vector<double>> FindPlanned(const Subproblem& part, Prover& prover) {
  Feasibility found = prover.Decide(part, kEffort).feasibility;
  if (found.verdict != Feasibility::Verdict::kFeasible ||
      !CanBeFollowed(prover.problem(), part, found.starts)) {
    return std::nullopt;
  }
  return std::move(found.starts);
}

// The value nearest to `bad` that is shown to fit, given that `good` does. Trying a value gives
// that or a nearer one, if it fits. Nothing if the budget ends first: a needlessly large change
// would mislead.
template <typename Trial>
std::optional<int64_t> Bisect(int64_t good, int64_t bad, const Prover& prover, Trial trial) {
  const int64_t direction = good < bad ? 1 : -1;
  while (direction * (bad - good) > 1) {
    if (prover.Exhausted()) return std::nullopt;
    const int64_t middle = good + (bad - good) / 2;
    const std::optional<int64_t> shown = trial(middle);
    (shown ? good : bad) = shown.value_or(middle);
  }
  return good;
}

std::optional<int64_t> LeastCapacity(Subproblem part, int position, Prover& prover) {
  Subproblem::Capacity& capacity = part.capacities[position];
  const int stated = capacity.units;
  const int64_t total = std::min<int64_t>(TotalUnits(prover.problem(), part, capacity.resource),
                                          std::numeric_limits<int>::max());
  const auto trial = [&](int64_t units) {
    capacity.units = static_cast<int>(units);
    return FindPlanned(part, prover) ? std::optional(units) : std::nullopt;
  };
  return trial(total) ? Bisect(total, stated, prover, trial) : std::nullopt;
}

std::optional<double> LargestGap(Subproblem part, int lag_index, Prover& prover) {
  const Problem& problem = prover.problem();
  const Lag& lag = problem.lags()[lag_index];
  double& length = std::ranges::find(part.gaps, lag_index, &Subproblem::Gap::lag)->length;
  length = -kInfinity;
  const std::optional<std::vector<double>> unbound = FindPlanned(part, prover);
  if (!unbound) return std::nullopt;
  const auto gap_in = [&](std::span<const double> starts) {
    return TimeIn(problem, part, starts, lag.to) - TimeIn(problem, part, starts, lag.from);
  };

  // Searching among round decimals gives a value that can be typed in as it is printed.
  const double size =
      std::max({std::abs(gap_in(*unbound)), std::abs(lag.gap), problem.tolerance()});
  const int exponent = static_cast<int>(std::floor(std::log10(size))) + 1 - kDigits;
  const double power = std::pow(10.0, std::abs(exponent));
  const auto gap_at = [&](int64_t steps) {
    return exponent < 0 ? static_cast<double>(steps) / power : static_cast<double>(steps) * power;
  };
  const auto steps_in = [&](std::span<const double> starts) {
    const int64_t nearest = std::llround(gap_in(starts) / gap_at(1));
    return gap_at(nearest) <= gap_in(starts) ? nearest : nearest - 1;
  };
  const auto trial = [&](int64_t steps) {
    length = gap_at(steps);
    const std::optional<std::vector<double>> starts = FindPlanned(part, prover);
    return starts ? std::optional(std::max(steps, steps_in(*starts))) : std::nullopt;
  };
  const std::optional<int64_t> steps = Bisect(
      steps_in(*unbound), static_cast<int64_t>(std::ceil(lag.gap / gap_at(1))), prover, trial);
  return steps ? std::optional(gap_at(*steps)) : std::nullopt;
}

// Whether the problem stays valid if a forward lag is made a lead. A hold needs forward links up to
// its end, and a foreseen lead must be on no loop.
bool MayBecomeALead(const Problem& problem, const Lag& lag) {
  return !lag.is_date() && !problem.uses(kHolds) && !problem.data().links[lag.source].is_foreseen;
}

}  // namespace

void AddRemedies(const Reduction& reduction, Prover& prover, Conflict& conflict) {
  const Problem& problem = prover.problem();
  const Subproblem& part = reduction.conflict;
  for (int k = 0; k < std::ssize(part.capacities) && !prover.Exhausted(); ++k) {
    if (const std::optional<int64_t> units = LeastCapacity(part, k, prover)) {
      conflict.OfferCapacity(problem, part.capacities[k].resource, *units);
    }
  }
  const std::span<const Lag> lags = problem.lags();
  std::vector<Subproblem::Gap> gaps = reduction.essence.gaps;
  std::stable_partition(gaps.begin(), gaps.end(),
                        [&](Subproblem::Gap gap) { return !lags[gap.lag].is_forward(); });
  for (const Subproblem::Gap& gap : gaps) {
    if (std::ssize(conflict.lag_remedies) == kMostLagRemedies || prover.Exhausted()) break;
    if (const std::optional<double> length = LargestGap(part, gap.lag, prover)) {
      const Lag& lag = lags[gap.lag];
      const bool has_other = !conflict.capacity_remedies.empty() || !conflict.lag_remedies.empty();
      const bool is_new_lead = lag.is_forward() && *length < 0;
      if (is_new_lead && (has_other || !MayBecomeALead(problem, lag))) continue;
      conflict.lag_remedies.push_back({gap.lag, StatedValue(lag.kind, *length)});
    }
  }
}

}  // namespace ballast
