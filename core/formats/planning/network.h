// A schedule's tasks as a graph, in which a link that involves a summary is still one arc.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/findings/findings.h"
#include "core/formats/planning/schedule.h"

namespace ballast::planning {

// A link, as its successor holds it.
struct Arc {
  int from = kNone;  // A node.
  bool from_start = false;
  bool to_finish = false;
  Stint lag;
};

struct Node {
  enum class Role : uint8_t {
    kTask,
    kGate,        // When a summary's own links let the work below it start.
    kFirstStart,  // When the first of that work starts.
    kLastFinish,  // When the last of it finishes.
  };

  int task = kNone;
  Role role = Role::kTask;
  std::vector<Arc> arcs;
};

// It has only the links that can move work.
struct Network {
  // The first are the tasks', in their order. A summary's is its gate.
  std::vector<Node> nodes;

  // Every node, after all that its arcs come from.
  std::vector<int> order;
};

// Fails if the links form a loop, and names its tasks.
absl::StatusOr<Network> NetworkOf(const Schedule& schedule, Findings& findings);

// For each of `added`, whether it would lie on a loop with the others and all of the file's links.
std::vector<bool> FindLoopsThrough(std::span<const Relation> added, const Schedule& schedule);

}  // namespace ballast::planning
