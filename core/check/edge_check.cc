#include <algorithm>
#include <functional>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/check/obstruction.h"
#include "core/check/peak_demand.h"
#include "core/check/plan_check.h"
#include "core/check/start_order.h"
#include "core/plan/dispatch/floor.h"
#include "core/wording/wording.h"

namespace ballast {
namespace {

// If there are `ways` to choose among, each activity may spend the most that any of its own does.
std::optional<Conflict> FindOverspending(const Problem& problem,
                                         std::span<const Choices::Way> ways) {
  std::map<std::pair<int, int>, int> most;  // By resource and activity.
  const auto note = [&](int i, std::span<const Demand> demands) {
    for (const auto [resource, units] : demands) {
      if (units == 0 || !problem.data().resources[resource].is_consumable) continue;
      most[{resource, i}] = std::max(most[{resource, i}], units);
    }
  };
  for (int i = 0; i < problem.activity_count() && ways.empty(); ++i)
    note(i, problem.activity(i).demands);
  for (const Choices::Way& way : ways) {
    const Activity& activity = problem.activity(way.activity);
    note(way.activity,
         activity.modes.empty() ? activity.demands : activity.modes[way.mode].demands);
  }
  std::vector<int64_t> spent(problem.resource_count());
  std::vector<std::vector<int>> spenders(spent.size());
  for (const auto& [key, units] : most) {
    spent[key.first] += units;
    spenders[key.first].push_back(key.second);
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    if (spent[r] <= problem.capacity(r)) continue;
    Conflict conflict{
        .activities = spenders[r],
        .resources = {r},
        .description = absl::StrCat(
            "In this plan's modes, the work of ", ListActivities(problem, spenders[r]), " uses up ",
            DescribeUnits(problem, r, spent[r]), " of ", ListResources(problem, {&r, 1}),
            ", and there is only ", DescribeUnits(problem, r, problem.capacity(r)), ".")};
    conflict.OfferCapacity(problem, r, spent[r]);
    return conflict;
  }
  return std::nullopt;
}

Conflict Describe(const Problem& problem, std::span<const Edge> edges,
                  const Obstruction& obstruction) {
  Conflict conflict{.activities = obstruction.activities,
                    .links = LinksAmong(problem, obstruction.lags)};
  std::vector<Edge> at_fault;
  at_fault.reserve(obstruction.edges.size());
  for (const int k : obstruction.edges) at_fault.push_back(edges[k]);
  std::string& text = conflict.description;
  text = absl::StrCat("The plan leaves no timetable for ",
                      ListActivities(problem, conflict.activities), " at nominal durations.");
  if (!at_fault.empty()) absl::StrAppend(&text, " It puts ", ListEdges(problem, at_fault), ".");
  if (!obstruction.lags.empty()) {
    absl::StrAppend(&text, " But ", ListLags(problem, obstruction.lags), ".");
  }
  return conflict;
}

std::optional<Conflict> FindCircle(const Problem& problem, std::span<const Edge> edges,
                                   const Components& starts) {
  for (const Edge& edge : edges) {
    if (edge.predecessor == kOrigin || IsVoid(edge)) continue;
    const int circle = starts.of[edge.predecessor];
    if (circle != starts.of[edge.successor]) continue;
    return Conflict{.activities = starts.members[circle],
                    .description = absl::StrCat(
                        "The plan puts ", ListEdges(problem, {&edge, 1}), ", which makes ",
                        ListActivities(problem, starts.members[circle]), " wait for each other.",
                        edge.end == End::kStart ? " Two jobs cannot swap places in one instant."
                                                : " Remove that edge.")};
  }
  return std::nullopt;
}

// Names the fewest of `together` that need more of the resource than there is, if they all do.
std::optional<Conflict> FindClash(const Problem& problem, int resource, std::vector<int> together) {
  const auto claim = [&](int i) { return *FindClaim(problem.claims(i), resource); };
  std::ranges::sort(together);
  std::ranges::stable_sort(together, std::greater(), [&](int i) { return claim(i).units; });
  Conflict conflict{.resources = {resource}, .minimal = true};
  int64_t needed = 0;
  int64_t peak = 0;
  for (const int i : together) {
    peak += claim(i).units;
    if (needed > problem.capacity(resource)) continue;
    needed = peak;
    conflict.activities.push_back(i);
  }
  if (peak <= problem.capacity(resource)) return std::nullopt;
  std::ranges::sort(conflict.activities);
  const bool alone = conflict.activities.size() == 1;
  const std::string holds = ListHolds(problem, conflict.activities, conflict.resources);
  conflict.description = absl::StrCat(
      ListActivities(problem, conflict.activities),
      alone ? " needs " : " can run at the same time under this plan, and together need ",
      DescribeUnits(problem, resource, needed), " of ", ListResources(problem, conflict.resources),
      ", whose capacity is ", DescribeUnits(problem, resource, problem.capacity(resource)), ".");
  if (!alone) {
    absl::StrAppend(&conflict.description,
                    holds.empty() ? " Add an edge from one of them to another."
                                  : " " + holds + ", so an edge has to leave the end of a hold.");
  }
  conflict.OfferCapacity(problem, resource, peak);
  return conflict;
}

}  // namespace

std::optional<Conflict> CheckOrder(const Problem& problem, const Plan& plan, StepMeter& meter) {
  if (std::optional<Conflict> excess = FindOverspending(problem, plan.choices.ways)) return excess;
  const std::span<const Edge> edges = plan.edges;
  const std::vector<bool> is_ordered = OrderedResources(problem, plan);
  const Components starts = OrderOfStarts(problem, edges);
  // In a plain problem a timetable tells all, and rules may still keep a circle of milestones.
  if (problem.uses(kHolds | kForeseenLinks | kCalendars)) {
    if (std::optional<Conflict> circle = FindCircle(problem, edges, starts)) return circle;
  }
  // Which modes a plan that chooses comes to take, only its execution tells.
  if (const auto obstruction =
          plan.chooses() ? std::nullopt : FindObstruction(problem, edges, meter)) {
    return Describe(problem, edges, *obstruction);
  }
  const std::vector<std::vector<int>> users = UsersInOrder(problem, starts);
  PeakDemand peaks(problem, edges, starts, users, meter);
  for (int r = 0; r < problem.resource_count() && !meter.is_out_of_time(); ++r) {
    int64_t total = 0;
    for (const int i : users[r]) total += FindClaim(problem.claims(i), r)->units;
    if (total <= problem.capacity(r)) continue;
    const auto units = [&](int i) { return FindClaim(problem.claims(i), r)->units; };
    std::vector<int> together =
        is_ordered[r] ? peaks.HeaviestSet(r) : std::vector{std::ranges::max(users[r], {}, units)};
    if (auto clash = FindClash(problem, r, std::move(together))) return clash;
  }
  return std::nullopt;
}

std::optional<Conflict> CheckEdges(const Problem& problem, std::span<const Edge> edges) {
  StepMeter unlimited;
  return CheckOrder(problem, {.edges = {edges.begin(), edges.end()}}, unlimited);
}

Conflict DescribeCircularEdges(const Problem& problem, std::span<const Edge> edges) {
  return FindCircle(problem, edges, OrderOfStarts(problem, edges))
      .value_or(Conflict{.description =
                             "The plan's edges fit the lags too tightly to be given start rules."});
}

}  // namespace ballast
