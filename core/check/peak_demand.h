#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/base/step_meter.h"
#include "core/check/unit_flow.h"
#include "core/model/problem.h"
#include "core/temporal/components.h"
#include "core/temporal/edge.h"

namespace ballast {

// Finds the most that a partial order lets be asked of each resource at once, for any durations.
//
// The few users of a *sparse* resource lie far apart in a large order, and a search from one to the
// next would cover much of it. So one pass finds how the users of several such resources follow one
// another, and each is then judged on an order of its own users alone.
class PeakDemand {
 public:
  // The order is that of `edges` and the forward links. `starts` is its `OrderOfStarts`, and
  // `users` its `UsersInOrder`, which must outlive this. No claim ends before it begins in it.
  PeakDemand(const Problem& problem, std::span<const Edge> edges, const Components& starts,
             std::span<const std::vector<int>> users, StepMeter& meter);

  // Those that can all hold `resource` at once and together need the most of it. Empty if time runs
  // out.
  std::vector<int> HeaviestSet(int resource);

 private:
  using Arcs = std::vector<std::pair<int, int>>;

  int NodeOf(Event event) const;
  Arcs ArcsOf(std::span<const Edge> edges) const;
  std::vector<UnitFlow::User> ClaimsOn(int resource) const;
  void OrderSparseUsers(std::span<const int> resources, Arcs arcs);
  std::vector<int> HeaviestAmongFew(int resource) const;

  const Problem& problem_;
  const std::span<const std::vector<int>> users_;
  StepMeter& meter_;
  UnitFlow whole_order_;
  // For each user of a sparse resource, a bit for each user that releases it before that one
  // starts.
  std::vector<std::vector<uint64_t>> earlier_users_;
};

}  // namespace ballast
