#include "core/formats/planning/network.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/findings/errors.h"
#include "core/temporal/components.h"

namespace ballast::planning {
namespace {

constexpr size_t kMostTasksOfLoop = 12;  // That an error names.

class NetworkBuilder {
 public:
  explicit NetworkBuilder(const Schedule& schedule) : nodes_(schedule.tasks.size()) {
    for (int i = 0; i < std::ssize(schedule.tasks); ++i) {
      const Task& task = schedule.tasks[i];
      nodes_[i] = {i, task.is_summary ? Node::Role::kGate : Node::Role::kTask};
      starts_.push_back(task.is_summary ? AddNode({i, Node::Role::kFirstStart}) : i);
      finishes_.push_back(task.is_summary ? AddNode({i, Node::Role::kLastFinish}) : i);
      if (task.parent == kNone) continue;
      nodes_[i].arcs.push_back({task.parent});
      nodes_[starts_[task.parent]].arcs.push_back({starts_[i], /*from_start=*/true});
      nodes_[finishes_[task.parent]].arcs.push_back({finishes_[i]});
    }
  }

  void AddLink(const Relation& link) {
    nodes_[link.successor].arcs.push_back(
        {(link.from_start ? starts_ : finishes_)[link.predecessor], link.from_start, link.to_finish,
         link.lag});
  }

  std::vector<Node>& nodes() { return nodes_; }

 private:
  int AddNode(Node node) {
    nodes_.push_back(std::move(node));
    return static_cast<int>(nodes_.size()) - 1;
  }

  std::vector<Node> nodes_;
  std::vector<int> starts_;  // For each task, the node that has its start.
  std::vector<int> finishes_;
};

Components ComponentsOf(const std::vector<Node>& nodes) {
  std::vector<std::pair<int, int>> pairs;
  for (int i = 0; i < std::ssize(nodes); ++i) {
    for (const Arc& arc : nodes[i].arcs) pairs.emplace_back(arc.from, i);
  }
  return FindComponents(static_cast<int>(nodes.size()), pairs);
}

// A node that `node` waits for and that waits for it in turn, or kNone.
int PredecessorInLoop(int node, const std::vector<Node>& nodes, const Components& components) {
  for (const Arc& arc : nodes[node].arcs) {
    if (components.of[arc.from] == components.of[node]) return arc.from;
  }
  return kNone;
}

absl::Status ExplainLoop(int node, const Schedule& schedule, const std::vector<Node>& nodes,
                         const Components& components) {
  std::vector<int> next(nodes.size(), kNone);  // Walking back must come round to a node again.
  for (bool is_closed = false; !is_closed;) {
    const int previous = PredecessorInLoop(node, nodes, components);
    is_closed = next[previous] != kNone;
    next[previous] = std::exchange(node, previous);
  }
  std::vector<int> tasks = {nodes[node].task};
  for (int k = next[node]; k != node; k = next[k]) {
    if (nodes[k].task != tasks.back()) tasks.push_back(nodes[k].task);
  }
  if (tasks.size() == 1 || tasks.back() != tasks.front()) tasks.push_back(tasks.front());
  std::vector<std::string> names;
  for (size_t k = 0; k < std::min(tasks.size(), kMostTasksOfLoop); ++k) {
    names.push_back(Called(schedule.tasks[tasks[k]]));
  }
  if (names.size() < tasks.size()) {
    names.push_back(absl::StrCat(tasks.size() - names.size(), " more"));
  }
  return BadInput(schedule.link_place, ": the links form a loop: ", absl::StrJoin(names, " -> "));
}

}  // namespace

absl::StatusOr<Network> NetworkOf(const Schedule& schedule, Findings& findings) {
  NetworkBuilder builder(schedule);
  for (const Relation& link : schedule.relations) {
    const Task& successor = schedule.tasks[link.successor];
    if (successor.is_summary && link.to_finish) {
      findings.WarnOf(Instance(successor), kLeftOut,
                      "links into the finish of a summary are left out");
    } else if (!schedule.tasks[link.predecessor].is_hammock) {
      builder.AddLink(link);
    }
  }
  Network network{std::move(builder.nodes())};
  for (Node& node : network.nodes) {
    const Task& task = schedule.tasks[node.task];
    const bool is_extent =
        node.role == Node::Role::kFirstStart || node.role == Node::Role::kLastFinish;
    if (task.ignores_links || task.is_outside || task.is_hammock || (is_extent && task.is_manual)) {
      node.arcs.clear();
    }
  }
  const Components components = ComponentsOf(network.nodes);
  for (const std::vector<int>& members : components.members) {
    if (PredecessorInLoop(members[0], network.nodes, components) != kNone) {
      return ExplainLoop(members[0], schedule, network.nodes, components);
    }
    network.order.push_back(members[0]);
  }
  return network;
}

std::vector<bool> FindLoopsThrough(std::span<const Relation> added, const Schedule& schedule) {
  NetworkBuilder builder(schedule);
  for (const Relation& link : schedule.relations) builder.AddLink(link);
  for (const Relation& link : added) builder.AddLink(link);
  const Components components = ComponentsOf(builder.nodes());
  std::vector<bool> is_on_loop;
  for (const Relation& link : added) {
    is_on_loop.push_back(components.of[link.predecessor] == components.of[link.successor]);
  }
  return is_on_loop;
}

}  // namespace ballast::planning
