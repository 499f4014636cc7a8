#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/step_meter.h"

namespace ballast {

// Finds the heaviest antichain of claims in an order of events. It is the dual of a maximum flow of
// units handed on: they enter at a release, follow the order, and leave at a start.
//
// A library's flow would visit the whole order for each resource. This one looks only between the
// resource's users, and mostly at their own edges.
class UnitFlow {
 public:
  struct User {
    int start;  // Both are nodes.
    int release;
    int units;
  };

  // `ranks` has one for each node. No arc may lead to a lower one.
  UnitFlow(std::vector<int> ranks, StepMeter& meter);

  // Puts the node `first` no later than `second`.
  void Connect(int first, int second);

  // The positions of those of `users`, which are in order of their starts, that can all hold their
  // units at once and together hold the most. Empty if time runs out.
  std::vector<int> HeaviestSet(std::span<const User> users);

 private:
  struct Arc {
    int from;
    int to;
    int64_t flow = 0;
  };
  struct Node {
    std::vector<int> arcs;  // In and out.
    int64_t spare = 0;      // Units released here that nothing has taken.
    bool is_dry = false;    // No spare units can come here any more.
    int search = 0;         // The last that reached it, and by which arc.
    int arc = 0;
  };

  // Brings up to `wanted` spare units to the node `taker` along one path, and returns how many.
  int64_t Fetch(int taker, int64_t wanted, int first_rank);
  int64_t Send(int giver, int taker, int64_t wanted);

  const std::vector<int> ranks_;
  StepMeter& meter_;
  std::vector<Arc> arcs_;
  std::vector<Node> nodes_;

  int searches_ = 0;
  std::vector<int> reached_;
  // What to reset for the next users.
  std::vector<int> used_arcs_;
  std::vector<int> used_nodes_;
};

}  // namespace ballast
