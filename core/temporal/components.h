#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast {

// The strongly connected components of a directed graph.
struct Components {
  // In topological order: every arc stays within a component or leads to a later one.
  std::vector<std::vector<int>> members;

  // For each node, its component's position in `members`.
  std::vector<int> of;
};

Components FindComponents(int node_count, std::span<const std::pair<int, int>> arcs);

// The groups of activities that holds and cycles of lags tie together, dates aside. Without dates,
// calendars or modes, a problem has a timetable exactly when each group has one alone.
Components LagComponents(const Problem& problem);

// The pairs of activities that `edges` and the forward links start in that order, for any
// durations.
std::vector<std::pair<int, int>> StartOrderArcs(const Problem& problem,
                                                std::span<const Edge> edges);

}  // namespace ballast
