#include "core/plan/cover.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ballast {
namespace {

constexpr double kFarTail = 8;  // In spreads.

}  // namespace

Cover WideCover(const Problem& problem, int activity, double deviations) {
  const double planned = problem.planning_durations()[activity];
  const double reach = deviations * problem.spread(activity);
  if (!problem.is_uncertain(activity)) return {planned, planned};
  return {std::min(planned, std::max(planned - reach, problem.shortest_duration(activity))),
          problem.option(activity).Padded(deviations)};
}

std::vector<Cover> WideCovers(const Problem& problem, double deviations) {
  std::vector<Cover> covers(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) covers[i] = WideCover(problem, i, deviations);
  return covers;
}

std::vector<Cover> FullCovers(const Problem& problem) {
  std::vector<Cover> covers = WideCovers(problem, kFarTail);
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!problem.is_uncertain(i)) continue;
    covers[i].shortest = std::min(covers[i].shortest, problem.shortest_duration(i));
    const double longest = problem.longest_duration(i);
    if (std::isfinite(longest)) covers[i].longest = std::max(covers[i].longest, longest);
  }
  return covers;
}

bool CoversEverything(const Problem& problem, std::span<const Cover> covers) {
  if (!problem.has_missable_lags()) return true;
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!problem.is_uncertain(i)) continue;
    if (covers[i].shortest > problem.shortest_duration(i) + problem.tolerance() ||
        covers[i].longest < problem.longest_duration(i) - problem.tolerance()) {
      return false;
    }
  }
  return true;
}

double Reach(const Problem& problem, std::span<const Cover> covers, CoverEnd end) {
  const double planned = problem.planning_durations()[end.activity];
  const Cover& cover = covers[end.activity];
  return end.longest ? cover.longest - planned : planned - cover.shortest;
}

bool NarrowCovers(const Problem& problem, std::span<CoverEnd> ends, double room,
                  std::span<Cover> covers) {
  const auto deviations = [&](CoverEnd end) {
    const double reach = Reach(problem, covers, end);
    return reach > 0 ? reach / problem.spread(end.activity) : 0;
  };
  // The narrowest keep their reach while that is less than an even share of the room that is left.
  double share = 0;
  for (size_t count = 0; std::exchange(count, ends.size()) != ends.size();) {
    double spreads = 0;
    for (const CoverEnd end : ends) spreads += problem.spread(end.activity);
    share = room > 0 && spreads > 0 ? room / spreads : 0;
    const auto wider = std::partition(ends.begin(), ends.end(),
                                      [&](CoverEnd end) { return deviations(end) <= share; });
    for (const CoverEnd end : std::span(ends.begin(), wider)) room -= Reach(problem, covers, end);
    ends = {wider, ends.end()};
  }
  bool has_narrowed = false;
  for (const auto [activity, longest] : ends) {
    const Cover allowed = WideCover(problem, activity, share);
    Cover& cover = covers[activity];
    const Cover before = cover;
    if (longest) {
      cover.longest = std::min(cover.longest, allowed.longest);
    } else {
      cover.shortest = std::max(cover.shortest, allowed.shortest);
    }
    has_narrowed |= cover != before;
  }
  return has_narrowed;
}

}  // namespace ballast
