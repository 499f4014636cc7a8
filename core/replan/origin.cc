#include "core/replan/origin.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/infinity.h"
#include "core/temporal/components.h"

namespace ballast {
namespace {

// A date is far off if it lies this many mean durations ahead.
constexpr double kFarOff = 1000;

double FirstWorkingInstant(const Problem& problem, const History& history, int i) {
  const Timing& timing = problem.timing();
  if (const std::optional<Distribution>& remaining = history.activities[i].remaining) {
    if (!timing.shifts(i).pauses || remaining->Max() <= problem.instant()) return history.now;
  }
  const auto first_on = [&](int index) {
    const Calendar* calendar = timing.calendar(index);
    return calendar == nullptr ? history.now : calendar->FirstOpen(history.now);
  };
  double first = first_on(problem.activity(i).calendar);
  for (const Mode& mode : problem.activity(i).modes) {
    first = std::min(first, first_on(mode.calendar));
  }
  return first;
}

// The first time at which earliest starts and forward links let one of `waiting` start.
double FirstRelease(const Problem& problem, const History& history, std::span<const int> waiting) {
  std::vector<std::pair<int, int>> arcs = StartOrderArcs(problem, {});
  std::erase_if(arcs, [&](std::pair<int, int> arc) {
    return history.HasStarted(arc.first) || history.HasStarted(arc.second);
  });
  const Components ties = FindComponents(problem.activity_count(), arcs);
  std::vector<double> releases(ties.members.size());
  for (const int i : waiting) {
    double& release = releases[ties.of[i]];
    release = std::max(release, problem.activity(i).earliest_start.value_or(0));
  }
  for (const auto& [from, to] : arcs) {
    if (ties.of[from] != ties.of[to]) releases[ties.of[to]] = kInfinity;  // It is not the first.
  }
  double first = kInfinity;
  for (const int i : waiting) first = std::min(first, releases[ties.of[i]]);
  return first;
}

double OriginOfWaitingWork(const Problem& problem, const History& history,
                           std::span<const int> waiting) {
  double work = 0;
  double last_release = 0;
  for (const int i : waiting) {
    work += problem.planning_durations()[i] + problem.spread(i);
    last_release = std::max(last_release, problem.activity(i).earliest_start.value_or(0));
  }
  const double far = history.now + kFarOff * work / std::ssize(waiting);
  if (last_release <= far) return history.now;
  const double release = FirstRelease(problem, history, waiting);
  return release > far ? release : history.now;
}

}  // namespace

double OriginOf(const Problem& problem, const History& history) {
  std::vector<int> left;
  double last_finish = 0;
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!history.HasFinished(i)) left.push_back(i);
    last_finish = std::max(last_finish, history.activities[i].finish.value_or(0));
  }
  if (left.empty()) return last_finish;
  if (std::ranges::none_of(left, [&](int i) { return history.HasStarted(i); })) {
    return OriginOfWaitingWork(problem, history, left);
  }
  double first = kInfinity;
  for (const int i : left) first = std::min(first, FirstWorkingInstant(problem, history, i));
  return first;
}

}  // namespace ballast
