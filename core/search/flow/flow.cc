#include "core/search/flow/flow.h"

#include <algorithm>

namespace ballast {
namespace {

// Without holds or changeovers an edge is just a pair. Every step of a search comes here, and to
// fill each in place is much quicker than to copy it.
void PairsOf(const Flow& flow, std::vector<Edge>& edges) {
  edges.assign(flow.size(), {});
  auto end = edges.begin();
  auto first_into_same = end;
  for (const Handover& handover : flow) {
    if (first_into_same != end && first_into_same->successor != handover.to) first_into_same = end;
    if (handover.from == kOrigin ||
        std::ranges::find(first_into_same, end, handover.from, &Edge::predecessor) != end) {
      continue;
    }
    end->predecessor = handover.from;
    end++->successor = handover.to;
  }
  edges.erase(end, edges.end());
}

}  // namespace

void EdgesOf(const Problem& problem, const Flow& flow, std::vector<Edge>& edges) {
  if (!problem.uses(kHolds | kChangeovers)) return PairsOf(flow, edges);
  edges.clear();
  size_t first_into_same = 0;
  for (const auto& [from, to, resource, units] : flow) {
    const Edge edge = Succession(problem, resource, from, to);
    if (IsVoid(edge)) continue;
    if (!edges.empty() && edges.back().successor != to) first_into_same = edges.size();
    if (std::find(edges.begin() + first_into_same, edges.end(), edge) == edges.end()) {
      edges.push_back(edge);
    }
  }
}

std::vector<int> TurnsOf(const Problem& problem, const Flow& flow) {
  std::vector<int> turns;
  if (!problem.uses(kAvailability)) return turns;
  for (const Handover& handover : flow) {
    if (turns.empty() || turns.back() != handover.to) turns.push_back(handover.to);
  }
  return turns;
}

void Bypass(const Flow& flow, std::span<const char> freed, Flow& rest) {
  rest.clear();
  Flow carried;  // Units that freed activities hold, by who last really held them.
  const auto pass_on = [&](const Handover& handover) {
    (freed[handover.to] != 0 ? carried : rest).push_back(handover);
  };
  for (const Handover& handover : flow) {
    if (handover.from == kOrigin || freed[handover.from] == 0) {
      pass_on(handover);
      continue;
    }
    for (int k = 0, needed = handover.units; needed > 0; ++k) {
      const Handover held = carried[k];
      if (held.to != handover.from || held.resource != handover.resource || held.units == 0) {
        continue;
      }
      const int units = std::min(needed, held.units);
      carried[k].units -= units;
      needed -= units;
      pass_on({held.from, handover.to, held.resource, units});
    }
  }
}

}  // namespace ballast
