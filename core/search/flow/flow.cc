#include "core/search/flow/flow.h"

#include <algorithm>

namespace ballast {

void EdgesOf(const Problem& problem, const Flow& flow, std::vector<Edge>& edges) {
  const bool is_plain = !problem.uses(kHolds | kChangeovers);
  edges.clear();
  size_t first_into_same = 0;
  for (const auto& [from, to, resource, units] : flow) {
    if (is_plain && from == kOrigin) continue;
    const Edge edge = is_plain ? Edge{from, to} : Succession(problem, resource, from, to);
    if (!is_plain && IsVoid(edge)) continue;
    if (!edges.empty() && edges.back().successor != to) first_into_same = edges.size();
    if (std::find(edges.begin() + first_into_same, edges.end(), edge) == edges.end()) {
      edges.push_back(edge);
    }
  }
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
