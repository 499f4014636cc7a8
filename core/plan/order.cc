#include "core/plan/order.h"

#include <algorithm>
#include <utility>

#include "core/temporal/components.h"
#include "core/temporal/implied_orders.h"

namespace ballast {

std::vector<Edge> WithoutRedundantEdges(const Problem& problem, std::vector<Edge> edges) {
  std::erase_if(edges, [](const Edge& edge) { return edge.predecessor == kOrigin; });
  std::vector<StartAfter> orders;
  orders.reserve(edges.size() + problem.lags().size());
  for (const Edge& edge : edges) orders.push_back({edge.from(), edge.successor, true});
  for (const Lag& lag : problem.lags()) {
    const int i = lag.from.activity;
    if (!lag.is_forward() || i == kOrigin) continue;
    // A hold may end with a milestone's finish, and that edge is stated even if its start would do.
    const bool is_instant = !problem.can_take_time(i) && !problem.uses(kHolds);
    orders.push_back({is_instant ? FinishOf(i) : lag.from, lag.to.activity, false});
  }
  StepMeter meter;
  const std::vector<bool> implied = FindImpliedOrders(
      orders, FindComponents(problem.activity_count(), StartOrderArcs(problem, edges)).of, meter);

  std::vector<Edge> kept;
  for (size_t k = 0; k < edges.size(); ++k) {
    if (!implied[k]) kept.push_back({edges[k].predecessor, edges[k].successor, edges[k].end});
  }
  std::ranges::sort(kept);
  return kept;
}

std::vector<Edge> WithChangeovers(const Problem& problem, std::vector<Edge> edges) {
  if (!problem.uses(kChangeovers)) return edges;
  const Components order = FindComponents(problem.activity_count(), StartOrderArcs(problem, edges));
  std::vector<int> last_users(problem.resource_count(), kOrigin);
  for (const std::vector<int>& members : order.members) {
    for (const int i : members) {
      for (const Claim& claim : problem.claims(i)) {
        const int last = std::exchange(last_users[claim.resource], i);
        if (problem.Changeover(claim.resource, last, i) > 0) {
          edges.push_back(Succession(problem, claim.resource, last, i));
        }
      }
    }
  }
  return edges;
}

}  // namespace ballast
