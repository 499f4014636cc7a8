#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast::paper {

// The start times that the lags and dates leave to each activity as others are fixed: the paper's
// "domains". They are what Floyd-Warshall would give, but only changes are passed on.
class StartWindows {
 public:
  // Nothing if the lags and `edges` cannot hold with these durations, or if the deadline passes.
  static std::optional<StartWindows> Create(const Problem& problem,
                                            std::span<const double> durations,
                                            std::span<const Edge> edges, const Deadline& deadline);

  double earliest(int activity) const { return forward_.bounds[activity]; }
  double latest(int activity) const { return -backward_.bounds[activity]; }  // May be infinite.

  // Fixes a start within its window, and narrows every other window to match. Returns false if the
  // deadline passes.
  bool Fix(int activity, double start, const Deadline& deadline);

  // Narrows only the windows of direct successors. That is enough if every lag points from an
  // activity that is fixed earlier to one that is fixed later.
  void FixInOrder(int activity, double start);

  // Frees every start again.
  void Reset();

 private:
  struct Arc {
    int to;
    double gap;
  };

  // Lower bounds, on the starts in one direction and on their negatives in the other.
  struct Direction {
    std::vector<std::vector<Arc>> arcs;
    std::vector<double> bounds;
    std::vector<double> free_bounds;
  };

  explicit StartWindows(const Problem& problem);

  void AddGap(int from, int to, double gap);
  bool Propagate(Direction& direction, const Deadline& deadline);

  double tolerance_;
  Direction forward_;
  Direction backward_;
  std::vector<int> round_;
  std::vector<int> next_round_;
  std::vector<int> queued_;  // Flags.
};

}  // namespace ballast::paper
