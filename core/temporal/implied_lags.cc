#include "core/temporal/implied_lags.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "core/temporal/temporal_network.h"

namespace ballast {
namespace {

constexpr double kLeastShareImplied = 0.1;
constexpr int kVisitsForEachLag = 64;

// The events and the lags between them. It takes the events one by one, and keeps of their lags
// only those in a tree of longest paths, so that two lags never give way to each other.
class LagGraph {
 public:
  // `timetable` keeps every lag.
  LagGraph(const Problem& problem, const TemporalNetwork& timetable)
      : problem_(problem),
        nodes_(EventCount(problem.activity_count())),
        is_implied_(problem.lags().size()) {
    for (int i = 0; i < problem.activity_count(); ++i) {
      for (const Event event : {StartOf(i), FinishOf(i)}) {
        nodes_[IndexOf(event)].time = timetable.time(event);
        latest_first_.push_back(IndexOf(event));
      }
      nodes_[IndexOf(StartOf(i))].arcs.push_back({IndexOf(FinishOf(i)), kNoLag, 0});
    }
    std::ranges::sort(latest_first_, std::greater(), [&](int node) { return nodes_[node].time; });
  }

  // Adds the forward lags or else the others, less those of them that are implied.
  void Add(bool forward, const Deadline& deadline) {
    for (Node& node : nodes_) node.first_new_arc = std::ssize(node.arcs);
    for (int k = 0; k < std::ssize(problem_.lags()); ++k) {
      const Lag& lag = problem_.lags()[k];
      if (lag.is_date() || lag.is_forward() != forward) continue;
      nodes_[IndexOf(lag.from)].arcs.push_back({IndexOf(lag.to), k, lag.gap});
    }
    for (const int source : latest_first_) {
      if (nodes_[source].arcs.size() > 1 && !deadline.Expired()) DropImpliedArcs(source);
    }
  }

  bool is_implied(int lag) const { return is_implied_[lag]; }

 private:
  static constexpr int kNoLag = -1;

  struct Arc {
    int target;
    int lag;
    double gap;
  };

  struct Node {
    std::vector<Arc> arcs;
    int first_new_arc = 0;
    double time = 0;

    // Each of these is the last walk in which the node was so.
    int sought = 0;
    int reached = 0;
    int settled = 0;

    // The longest path to it in the last walk that reached it.
    double length = 0;
    const Arc* last_arc = nullptr;
  };

  void DropImpliedArcs(int source) {
    Node& node = nodes_[source];
    const auto own = std::span(node.arcs).subspan(node.first_new_arc);
    Walk(source, own);
    for (const Arc& arc : own) is_implied_[arc.lag] = nodes_[arc.target].last_arc != &arc;
    node.arcs.erase(std::remove_if(node.arcs.begin() + node.first_new_arc, node.arcs.end(),
                                   [&](const Arc& arc) { return is_implied(arc.lag); }),
                    node.arcs.end());
  }

  // Dijkstra's algorithm on the slack that the timetable leaves, until it has settled the targets
  // of `sought`. Of two paths that are equally long, it takes the one found last.
  void Walk(int source, std::span<const Arc> sought) {
    ++walk_;
    int open = 0;
    for (const Arc& arc : sought) {
      if (std::exchange(nodes_[arc.target].sought, walk_) != walk_) ++open;
    }
    using Entry = std::tuple<double, double, int>;  // Slack, time and node.
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    const auto reach = [&](int target, double length, const Arc* arc) {
      Node& node = nodes_[target];
      const bool is_new = std::exchange(node.reached, walk_) != walk_;
      if (!is_new && (node.settled == walk_ || length < node.length)) return;
      if (is_new || length > node.length) queue.emplace(node.time - length, node.time, target);
      node.length = length;
      node.last_arc = arc;
    };
    reach(source, 0, nullptr);
    for (size_t left = kVisitsForEachLag * sought.size(); left > 0 && open > 0 && !queue.empty();) {
      Node& node = nodes_[std::get<int>(queue.top())];
      queue.pop();
      if (std::exchange(node.settled, walk_) == walk_) continue;
      --left;
      if (node.sought == walk_) --open;
      for (const Arc& arc : node.arcs) reach(arc.target, node.length + arc.gap, &arc);
    }
  }

  const Problem& problem_;
  std::vector<Node> nodes_;  // By event.
  std::vector<int> latest_first_;
  std::vector<bool> is_implied_;
  int walk_ = 0;
};

}  // namespace

std::optional<Problem> WithoutImpliedLags(const Problem& problem, const Deadline& deadline) {
  if (!problem.has_missable_lags() || problem.uses(kBeyondImpliedLags)) return std::nullopt;
  TemporalNetwork timetable(problem);
  if (!timetable.Reset(problem.planning_durations(), {})) return std::nullopt;
  LagGraph graph(problem, timetable);
  for (const bool forward : {true, false}) graph.Add(forward, deadline);

  std::vector<Link> links;
  int dropped = 0;
  for (int k = 0; k < std::ssize(problem.data().links); ++k) {
    Link link = problem.data().links[k];
    const int min_lag = problem.MinLagOf(k);  // The maximum, if there is one, comes next.
    if (link.max_lag && graph.is_implied(min_lag + 1)) {
      link.max_lag.reset();
      ++dropped;
    }
    if (link.max_lag || !graph.is_implied(min_lag)) {
      links.push_back(std::move(link));
    } else {
      ++dropped;
    }
  }
  if (dropped <= kLeastShareImplied * static_cast<double>(problem.lags().size()))
    return std::nullopt;
  ProblemData data = problem.data();
  data.links = std::move(links);
  return Problem(std::move(data));
}

}  // namespace ballast
