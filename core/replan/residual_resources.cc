#include "core/replan/residual_resources.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "core/base/infinity.h"
#include "core/plan/dispatch/floor.h"
#include "core/replan/residual.h"

namespace ballast {
namespace {

// Whether an activity of `rest` claims `resource` there.
bool StillClaims(const ProblemData& rest, int activity, int resource) {
  const auto delays = [&](const RiskEvent& event) {
    return event.probability > 0 && !event.is_relative && event.delay.Max() > 0 &&
           std::ranges::count(event.activities, activity) > 0;
  };
  return rest.activities[activity].duration.Max() > 0 ||
         std::ranges::count(rest.activities[activity].holds, resource, &Hold::resource) > 0 ||
         std::ranges::any_of(rest.risk_events, delays);
}

// For each resource, the events at which it is released by those that lose their demand for it.
std::vector<std::vector<Event>> Shed(std::vector<int> started, ProblemData& rest) {
  std::ranges::stable_sort(started, std::greater(), [&](int i) {
    return std::pair(!rest.activities[i].holds.empty(), rest.activities[i].duration.nominal());
  });
  std::vector<int> held(rest.resources.size());
  std::vector<std::vector<Event>> releases(rest.resources.size());
  for (const int i : started) {
    Activity& activity = rest.activities[i];
    for (auto& [resource, units] : activity.demands) {
      if (units <= rest.resources[resource].capacity - held[resource]) {
        held[resource] += units;
        continue;
      }
      const auto hold = std::ranges::find(activity.holds, resource, &Hold::resource);
      releases[resource].push_back(hold == activity.holds.end() ? FinishOf(i) : hold->until);
      if (hold != activity.holds.end()) activity.holds.erase(hold);
      units = 0;
    }
  }
  return releases;
}

// What an activity claims in one mode or another.
std::vector<Claim> PossibleClaims(const ProblemData& rest, int i, bool is_delayed) {
  const Activity& activity = rest.activities[i];
  std::vector<Claim> claims =
      ClaimsOf(rest, i, activity.demands, is_delayed || activity.duration.Max() > 0);
  for (const Mode& mode : activity.modes) {
    std::ranges::copy(ClaimsOf(rest, i, mode.demands, is_delayed || mode.duration.Max() > 0),
                      std::back_inserter(claims));
  }
  return claims;
}

// For each resource whose units are lent: what the work under way claims, which may be more than
// there ever are. It is 0 where new work needs more than that too, so that its conflict still
// shows.
std::vector<int64_t> LentUnitsUnderWay(const Problem& whole, const History& history,
                                       std::span<const PastClaim> claims) {
  std::vector<bool> counts = LentResources(whole);
  for (int i = 0; i < whole.activity_count(); ++i) {
    if (history.HasStarted(i)) continue;
    for (const Option& option : whole.model().options(i)) {
      for (const Claim& claim : option.claims) {
        if (claim.units > whole.capacity(claim.resource)) counts[claim.resource] = false;
      }
    }
  }
  std::vector<int64_t> units(whole.resource_count());
  for (const PastClaim& past : claims) {
    if (past.release == kInfinity && counts[past.claim.resource])
      units[past.claim.resource] += past.claim.units;
  }
  return units;
}

}  // namespace

std::vector<Resource> ResourcesLeft(const Problem& whole, const History& history, double origin,
                                    std::span<const int> positions, const ProblemData& rest) {
  const std::vector<PastClaim> claims = PastClaims(whole, history);
  const std::vector<std::optional<PastClaim>> last_claims = LastClaims(whole, claims);
  const std::vector<int64_t> under_way = LentUnitsUnderWay(whole, history, claims);
  const std::vector<int64_t> used_up = UnitsUsedUp(whole, history);

  std::vector<Resource> resources = whole.data().resources;
  for (int r = 0; r < whole.resource_count(); ++r) {
    Resource& resource = resources[r];
    resource.capacity = static_cast<int>(std::max<int64_t>(0, resource.capacity - used_up[r]));
    if (resource.availability.varies()) resource.availability = resource.availability.From(origin);
    resource.capacity = static_cast<int>(
        std::clamp<int64_t>(under_way[r], resource.capacity, std::numeric_limits<int>::max()));
    Changeovers& changeovers = resource.changeovers;
    if (changeovers.longest() == 0) continue;
    const std::optional<PastClaim>& last = last_claims[r];
    if (last && last->release == kInfinity && StillClaims(rest, positions[last->activity], r)) {
      changeovers.StartAfter(Changeovers::kNoFamily, false, 0);  // It is the residual's first user.
      continue;
    }
    // Nothing else can happen before the origin, but a changeover can.
    const Calendar* calendar = whole.timing().calendar(resource.calendar);
    if (const auto begun = history.changeovers.find(r); begun != history.changeovers.end()) {
      const double free_from = std::max(history.now, begun->second.span.end);
      changeovers.StartAfter(begun->second.to, /*is_prepared=*/true,
                             WorkBetween(calendar, {free_from, origin}));
    } else {
      changeovers.StartAfter(
          last ? whole.activity(last->activity).family : changeovers.initial_family(),
          /*is_prepared=*/false, WorkBetween(calendar, {std::min(history.now, origin), origin}));
    }
  }
  return resources;
}

std::vector<Edge> ShedOverloads(const History& history, std::span<const int> positions,
                                ProblemData& rest) {
  std::vector<int> started;
  std::vector<int> waiting;
  for (int i = 0; i < std::ssize(positions); ++i) {
    if (positions[i] == Residual::kNone) continue;
    (history.HasStarted(i) ? started : waiting).push_back(positions[i]);
  }
  const std::vector<std::vector<Event>> releases = Shed(std::move(started), rest);

  std::vector<bool> is_delayed(rest.activities.size());
  for (const RiskEvent& event : rest.risk_events) {
    for (const int i : event.activities) is_delayed[i] = is_delayed[i] || event.probability > 0;
  }
  std::vector<Edge> handovers;
  for (const int i : waiting) {
    for (const Claim& claim : PossibleClaims(rest, i, is_delayed[i])) {
      for (const Event release : releases[claim.resource]) {
        if (release.activity != i) handovers.push_back({release.activity, i, release.end});
      }
    }
  }
  std::ranges::sort(handovers);
  handovers.erase(std::unique(handovers.begin(), handovers.end()), handovers.end());
  return handovers;
}

}  // namespace ballast
