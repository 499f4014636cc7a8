#include "core/check/start_order.h"

#include <utility>

namespace ballast {

Components OrderOfStarts(const Problem& problem, std::span<const Edge> edges) {
  std::vector<std::pair<int, int>> arcs = StartOrderArcs(problem, edges);
  for (const Lag& lag : problem.lags()) {
    if (lag.is_foreseen) arcs.emplace_back(lag.from.activity, lag.to.activity);
  }
  return FindComponents(problem.activity_count(), arcs);
}

std::vector<std::vector<int>> UsersInOrder(const Problem& problem, const Components& starts) {
  std::vector<std::vector<int>> users(problem.resource_count());
  for (const std::vector<int>& members : starts.members) {
    for (const int i : members) {
      for (const Claim& claim : problem.claims(i)) users[claim.resource].push_back(i);
    }
  }
  return users;
}

}  // namespace ballast
