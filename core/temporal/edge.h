#pragma once

#include <compare>
#include <span>

#include "core/model/problem.h"

namespace ballast {

// `predecessor` finishes before `successor` starts.
struct Edge {
  int predecessor;
  int successor;

  friend bool operator==(Edge, Edge) = default;
  // NOLINTNEXTLINE(modernize-use-nullptr): a false alarm on the generated comparison with 0.
  friend std::strong_ordering operator<=>(Edge, Edge) = default;
};

// How much later than the start of `lag.from` the lag puts the start of `lag.to`.
inline double StartToStartGap(const Lag& lag, std::span<const double> durations) {
  double gap = lag.gap;
  if (lag.from.end == End::kFinish) gap += durations[lag.from.activity];
  if (lag.to.end == End::kFinish) gap -= durations[lag.to.activity];
  return gap;
}

}  // namespace ballast
