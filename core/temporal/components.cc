#include "core/temporal/components.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

namespace ballast {

Components FindComponents(int node_count, std::span<const std::pair<int, int>> arcs) {
  Components components;
  if (node_count == 0) return components;
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass,
                                                   arcs.begin(), arcs.end(), node_count);
  components.of.resize(node_count);
  const int count = boost::strong_components(
      graph,
      boost::make_iterator_property_map(components.of.begin(), get(boost::vertex_index, graph)));
  components.members.resize(count);
  for (int node = 0; node < node_count; ++node) {
    // Tarjan's algorithm completes a component after all those that it leads to.
    components.of[node] = count - 1 - components.of[node];
    components.members[components.of[node]].push_back(node);
  }
  return components;
}

Components LagComponents(const Problem& problem) {
  std::vector<std::pair<int, int>> arcs;
  for (const Lag& lag : problem.lags()) {
    if (!lag.is_date()) {
      arcs.emplace_back(lag.from.activity, lag.to.activity);
    }
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    for (const Option& option : problem.model().options(i)) {
      for (const Claim& claim : option.claims) {
        if (claim.release.activity != i) arcs.emplace_back(claim.release.activity, i);
      }
    }
  }
  return FindComponents(problem.activity_count(), arcs);
}

std::vector<std::pair<int, int>> StartOrderArcs(const Problem& problem,
                                                std::span<const Edge> edges) {
  std::vector<std::pair<int, int>> arcs;
  arcs.reserve(edges.size());
  for (const Edge& edge : edges) {
    if (edge.predecessor != kOrigin) arcs.emplace_back(edge.predecessor, edge.successor);
  }
  for (const Lag& lag : problem.lags()) {
    if (lag.is_forward() && lag.from.activity != kOrigin) {
      arcs.emplace_back(lag.from.activity, lag.to.activity);
    }
  }
  return arcs;
}

}  // namespace ballast
