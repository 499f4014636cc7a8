#include "core/exact/tick_model.h"

#include <algorithm>
#include <cmath>

namespace ballast {
namespace {

constexpr double kTicksInTolerance = 8;
constexpr double kMostTicksInHorizon = 0x1p56;  // Leaves room to add times without overflow.

double Offset(Event event, std::span<const double> durations) {
  return event.end == End::kFinish ? durations[event.activity] : 0;
}

// No earliest timetable of the subproblem, whatever its order, runs past this time.
double Horizon(const Problem& problem, const Subproblem& part, std::span<const double> durations) {
  double horizon = 0;
  std::vector<double> reach(problem.activity_count() + 1);
  for (const auto [k, gap] : part.gaps) {
    double& longest = reach[problem.lags()[k].from.activity - kOrigin];
    longest = std::max(longest, gap);
  }
  for (const int i : part.activities) horizon += durations[i] + reach[i - kOrigin];
  return horizon + reach.front();
}

// Ranks the nodes so that arcs of length 0 or more lead upwards, except where they form cycles.
std::vector<int> TopologicalRanks(int node_count, std::span<const TickArc> arcs) {
  std::vector<std::vector<int>> unvisited(node_count);
  for (const TickArc& arc : arcs) {
    if (arc.length >= 0) unvisited[arc.from].push_back(arc.to);
  }
  std::vector<int> rank(node_count);
  std::vector<bool> seen(node_count);
  int next_rank = node_count;
  std::vector<int> path = {node_count - 1};  // Time 0 leads to every node.
  seen.back() = true;
  while (!path.empty()) {
    std::vector<int>& successors = unvisited[path.back()];
    if (successors.empty()) {
      rank[path.back()] = --next_rank;
      path.pop_back();
      continue;
    }
    const int node = successors.back();
    successors.pop_back();
    if (!seen[node]) path.push_back(node);
    seen[node] = true;
  }
  return rank;
}

// Whether time off can let a lag's ends lie closer than its plain sum says. Work can only be
// drawn out, so a finish may come late for an early start, and a gap backwards may reach further.
bool IsLoosenedByTimeOff(const Problem& problem, const Lag& lag, double gap) {
  const Timing& timing = problem.timing();
  if (lag.to.end == End::kFinish && timing.shifts(lag.to.activity).pauses) return true;
  return timing.calendar(lag.calendar) != nullptr &&
         (lag.is_forward() ? gap < 0 : gap <= Calendar::kSlack);
}

// How many of the activities and lags of `part` have a calendar.
int64_t CountOnCalendars(const Problem& problem, const Subproblem& part) {
  if (!problem.uses(kCalendars)) return 0;
  const Timing& timing = problem.timing();
  return std::ranges::count_if(part.activities,
                               [&](int i) { return timing.shifts(i).calendar != nullptr; }) +
         std::ranges::count_if(part.gaps, [&](Subproblem::Gap gap) {
           return timing.calendar(problem.lags()[gap.lag].calendar) != nullptr;
         });
}

// Adds `claim` of `activity` to the tenure that ends with it. The events are the model's own.
void AddClaim(int activity, const Claim& claim, Ticks instant, TickModel& model) {
  const auto [releaser, end] = claim.release;
  for (auto at = model.tenures.rbegin(); at != model.tenures.rend() && at->activity == activity;
       ++at) {
    if (at->releaser == releaser && at->end == end) return at->claims.push_back(claim);
  }
  const Ticks offset = end == End::kFinish ? model.lengths[releaser] : 0;
  const bool is_hold = releaser != activity;
  model.tenures.push_back(
      {activity, releaser, end, is_hold ? std::max(offset, instant) : offset, {claim}});
  // The links that say so may have been left out.
  if (is_hold) {
    model.arcs.push_back({activity, releaser, model.lengths[activity] - offset, TickModel::kNoLag});
  }
}

}  // namespace

TickModel::TickModel(const Problem& problem, const Subproblem& part,
                     std::span<const double> durations) {
  const double horizon = Horizon(problem, part, durations);
  // A power of two, so that whole numbers are not rounded.
  tick = std::ldexp(1, std::ilogb(std::max(problem.tolerance() / kTicksInTolerance,
                                           horizon / kMostTicksInHorizon)));
  const auto round_down = [&](double time) { return static_cast<Ticks>(std::floor(time / tick)); };

  std::vector<bool> limited(problem.resource_count());
  capacities.resize(problem.resource_count());
  for (const auto [r, units] : part.capacities) {
    limited[r] = true;
    capacities[r] = units;
  }

  const int count = static_cast<int>(part.activities.size());
  std::vector<int> node(problem.activity_count() + 1, count);
  for (const int i : part.activities) {
    node[i - kOrigin] = activity_count();
    arcs.push_back({count, activity_count(), 0, kNoLag});
    lengths.push_back(round_down(durations[i]));
  }
  for (int own = 0; own < count; ++own) {
    for (Claim claim : problem.claims(part.activities[own])) {
      if (!limited[claim.resource] || lengths[own] == 0) continue;
      claim.release.activity = node[claim.release.activity - kOrigin];
      if (claim.release.activity == count) claim.release = FinishOf(own);
      AddClaim(own, claim, round_down(problem.instant()), *this);
    }
  }
  // Each count of working time may forgive a rounding. Only a loop has no upper limit to take that.
  const double forgiven = Calendar::kSlack * static_cast<double>(CountOnCalendars(problem, part));
  for (const auto [k, gap] : part.gaps) {
    const Lag& lag = problem.lags()[k];
    if (gap < -2 * horizon || IsLoosenedByTimeOff(problem, lag, gap)) continue;
    const Ticks length = round_down(Offset(lag.from, durations)) +
                         round_down(lag.is_forward() ? gap : gap - forgiven) +
                         round_down(-Offset(lag.to, durations));
    arcs.push_back({node[lag.from.activity - kOrigin], node[lag.to.activity - kOrigin], length, k});
  }
  SortArcs();
}

// Upward arcs from the bottom, each of which moves one time only; then the others from the top.
void TickModel::SortArcs() {
  const int node_count = activity_count() + 1;
  const std::vector<int> rank = TopologicalRanks(node_count, arcs);
  std::ranges::stable_sort(arcs, {}, [&](const TickArc& arc) {
    return rank[arc.from] < rank[arc.to] ? rank[arc.from] : 2 * node_count - rank[arc.from];
  });
}

bool IsModelledExactly(const Problem& problem, const Subproblem& part) {
  return CountOnCalendars(problem, part) == 0 &&
         std::ranges::all_of(part.capacities, [&](Subproblem::Capacity capacity) {
           return problem.data().resources[capacity.resource].changeovers.longest() == 0;
         });
}

}  // namespace ballast
