#pragma once

#include <gtest/gtest.h>

#include <map>
#include <utility>
#include <vector>

#include "core/check/plan_check.h"
#include "core/plan/order.h"
#include "core/search/flow/flow.h"
#include "core/search/traits.h"

namespace ballast {

// Every activity gets what it claims and passes on no more, and the order is safe and keeps the
// lags.
inline void ExpectValid(const Traits& traits, const Flow& flow) {
  std::map<std::pair<int, int>, int> held;
  for (int r = 0; r < traits.problem().resource_count(); ++r) {
    held[{kOrigin, r}] = traits.capacity(r);
  }
  std::map<std::pair<int, int>, int> received;
  for (const auto& [from, to, resource, units] : flow) {
    const int left = held[{from, resource}] -= units;
    ASSERT_GE(left, 0);
    held[{to, resource}] += units;
    received[{to, resource}] += units;
  }
  for (const int i : traits.contenders()) {
    for (const Claim& claim : traits.claims(i)) {
      ASSERT_EQ((received[{i, claim.resource}]), claim.units);
    }
  }
  std::vector<Edge> edges;
  EdgesOf(traits.problem(), flow, edges);
  const std::optional<Conflict> fault =
      CheckEdges(traits.problem(), WithoutRedundantEdges(traits.problem(), edges));
  ASSERT_FALSE(fault) << fault->description;
}

}  // namespace ballast
