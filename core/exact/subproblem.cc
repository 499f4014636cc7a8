#include "core/exact/subproblem.h"

#include <algorithm>
#include <numeric>

namespace ballast {

Subproblem SubproblemOf(const Problem& problem, std::span<const int> activities, bool with_dates) {
  Subproblem part{.activities = {activities.begin(), activities.end()}};
  std::vector<bool> inside(problem.activity_count());
  for (const int i : activities) inside[i] = true;
  const auto includes = [&](Event event) -> bool {
    return event.activity == kOrigin ? with_dates : inside[event.activity];
  };
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    const Lag& lag = problem.lags()[k];
    if (includes(lag.from) && includes(lag.to)) part.gaps.push_back({k, lag.gap});
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    part.capacities.push_back({r, problem.capacity(r)});
  }
  return part;
}

std::vector<int> AllActivities(const Problem& problem) {
  std::vector<int> activities(problem.activity_count());
  std::iota(activities.begin(), activities.end(), 0);
  return activities;
}

Subproblem WholeProblem(const Problem& problem) {
  return SubproblemOf(problem, AllActivities(problem), /*with_dates=*/true);
}

bool HasForeseenLink(const Problem& problem, const Subproblem& part) {
  return std::ranges::any_of(
      part.gaps, [&](Subproblem::Gap gap) { return problem.lags()[gap.lag].is_foreseen; });
}

int UnitsOf(std::span<const Claim> claims, int resource) {
  const Claim* claim = FindClaim(claims, resource);
  return claim == nullptr ? 0 : claim->units;
}

}  // namespace ballast
