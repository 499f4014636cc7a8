#pragma once

#include <compare>
#include <span>

#include "core/model/problem.h"

namespace ballast {

// `successor` starts no earlier than `delay` after an end of `predecessor`, most often its finish.
// The first user of a resource with changeovers has kOrigin for its predecessor.
struct Edge {
  int predecessor;
  int successor;
  End end = End::kFinish;
  int calendar = kElapsed;  // Whose working time the delay counts.
  double delay = 0;

  Event from() const { return {predecessor, end}; }

  // NOLINTNEXTLINE(modernize-use-nullptr): a false alarm on the generated comparison with 0.
  friend std::partial_ordering operator<=>(const Edge&, const Edge&) = default;
};

// What must hold for `second` to take over units of `resource` from `first`, which claims it or is
// kOrigin: the release, and then the changeover.
inline Edge Succession(const Problem& problem, int resource, int first, int second) {
  const Event release =
      first == kOrigin ? Event() : FindClaim(problem.claims(first), resource)->release;
  const double delay = problem.Changeover(resource, first, second);
  return {release.activity, second, release.end,
          delay > 0 ? problem.data().resources[resource].calendar : kElapsed, delay};
}

// Whether the edge asks for nothing: no start comes before time 0, or before itself.
inline bool IsVoid(const Edge& edge) {
  return edge.delay == 0 && (edge.predecessor == kOrigin || edge.from() == StartOf(edge.successor));
}

// How much later than the start of `lag.from` the lag puts the start of `lag.to`, calendars aside.
inline double StartToStartGap(const Lag& lag, std::span<const double> durations) {
  double gap = lag.gap;
  if (lag.from.end == End::kFinish) gap += durations[lag.from.activity];
  if (lag.to.end == End::kFinish) gap -= durations[lag.to.activity];
  return gap;
}

}  // namespace ballast
