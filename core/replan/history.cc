#include "core/replan/history.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <tuple>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/infinity.h"
#include "core/plan/dispatch/floor.h"
#include "core/wording/times.h"
#include "core/wording/wording.h"

namespace ballast {

bool History::HasBegun() const {
  return now > 0 || !changeovers.empty() ||
         std::ranges::any_of(activities,
                             [](const Actuals& actuals) { return actuals.start.has_value(); });
}

double WorkBetween(const Calendar* calendar, Interval range) {
  if (calendar == nullptr) return range.end - range.start;
  return calendar->WorkBy(range.end) - calendar->WorkBy(range.start);
}

double WorkingTimeIn(const Problem& problem, int activity, Interval range) {
  const Timing::Shifts& shifts = problem.timing().shifts(activity);
  return WorkBetween(shifts.pauses ? shifts.calendar : nullptr, range);
}

double TimeSpent(const Problem& problem, const History& history, int activity) {
  const Actuals& actuals = history.activities[activity];
  double spent =
      WorkingTimeIn(problem, activity, {actuals.start.value_or(history.now), history.now});
  for (const Interval pause : actuals.pauses)
    spent -= WorkingTimeIn(problem, activity, {pause.start, std::min(pause.end, history.now)});
  const double longest = problem.activity(activity).duration.Max();
  return std::abs(spent - longest) <= history.tolerance() ? longest : std::max(0.0, spent);
}

std::vector<PastClaim> PastClaims(const Problem& problem, const History& history) {
  std::vector<PastClaim> claims;
  for (int i = 0; i < problem.activity_count(); ++i) {
    const std::optional<double> start = history.activities[i].start;
    if (!start) continue;
    const double finish = history.activities[i].finish.value_or(kInfinity);
    const bool takes_time = finish > *start || problem.activity(i).duration.Max() > 0;
    for (const Claim& claim :
         ClaimsOf(problem.data(), i, problem.activity(i).demands, takes_time)) {
      claims.push_back(
          {i, claim, *start, std::max(finish, history.TimeOf(claim.release).value_or(kInfinity))});
    }
  }
  return claims;
}

std::vector<std::optional<PastClaim>> LastClaims(const Problem& problem,
                                                 const std::vector<PastClaim>& claims) {
  std::vector<std::optional<PastClaim>> last_claims(problem.resource_count());
  for (const PastClaim& past : claims) {
    std::optional<PastClaim>& last = last_claims[past.claim.resource];
    if (!last || std::tie(past.release, past.start) > std::tie(last->release, last->start)) {
      last = past;
    }
  }
  return last_claims;
}

std::vector<int64_t> UnitsUsedUp(const Problem& problem, const History& history) {
  std::vector<int64_t> used_up(problem.resource_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!history.HasStarted(i)) continue;
    for (const auto [resource, units] : problem.activity(i).demands) {
      if (problem.data().resources[resource].is_consumable) used_up[resource] += units;
    }
  }
  return used_up;
}

Warnings DescribeOverloads(const Problem& problem, const History& history) {
  // A time and a change in load. Sorted, a release comes before a claim at the same time.
  std::vector<std::vector<std::pair<double, int>>> changes(problem.resource_count());
  for (const PastClaim& past : PastClaims(problem, history)) {
    const double release = past.release - history.tolerance();
    if (release <= past.start) continue;
    changes[past.claim.resource].emplace_back(past.start, past.claim.units);
    changes[past.claim.resource].emplace_back(release, -past.claim.units);
  }
  const std::vector<int64_t> used_up = UnitsUsedUp(problem, history);

  const std::vector<bool> is_lent = LentResources(problem);
  Warnings warnings;
  for (int r = 0; r < problem.resource_count(); ++r) {
    std::ranges::sort(changes[r]);
    int64_t load = 0;
    int64_t peak = 0;
    double peak_time = 0;
    for (const auto& [time, units] : changes[r]) {
      load += units;
      if (load <= peak) continue;
      peak = load;
      peak_time = time;
    }
    if (std::max(peak, used_up[r]) <= problem.capacity(r) || is_lent[r]) continue;
    warnings.push_back(
        {Warning::Code::kOverload,
         absl::StrFormat(
             "The work so far has broken the capacity of %s, which is %s: %s.",
             QuotedId(problem.data().resources[r].id),
             DescribeUnits(problem, r, problem.capacity(r)),
             peak > 0 ? absl::StrFormat("it held %s at %s%s", DescribeUnits(problem, r, peak),
                                        problem.data().dating ? "" : "time ",
                                        DescribeTime(problem, peak_time))
                      : "it has used " + DescribeUnits(problem, r, used_up[r])),
         {},
         problem.data().resources[r].id});
  }
  return warnings;
}

}  // namespace ballast
