#include "core/plan/cover_fitter.h"

#include <algorithm>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// Each move of a time is followed along its arcs.
constexpr int64_t kStepsForAMove = 4;

}  // namespace

CoverFitter::CoverFitter(const Problem& problem)
    : problem_(problem), origin_(problem.activity_count()), nodes_(origin_ + 1) {
  const auto node_of = [&](Event event) {
    return event.activity == kOrigin ? origin_ : event.activity;
  };
  for (const Lag& lag : problem.lags()) {
    if (lag.is_foreseen) continue;
    const int from = node_of(lag.from);
    std::vector<Arc>& arcs = nodes_[from].arcs;
    if (lag.to.end == End::kFinish) into_finishes_.emplace_back(&lag, arcs.size());
    arcs.push_back({from, node_of(lag.to), lag.gap, lag.from.end == End::kFinish});
  }
  for (int i = 0; i < origin_; ++i) nodes_[origin_].arcs.push_back({origin_, i, 0, false});
  for (Node& node : nodes_) node.lag_count = std::ssize(node.arcs);
}

bool CoverFitter::Fit(std::span<const Edge> edges, std::span<Cover> covers, StepMeter& meter) {
  covers_ = covers;
  double longest_sum = 0;
  for (const Cover& cover : covers) longest_sum += cover.longest;
  tolerance_ = problem_.tolerance() + kRelativeTolerance * longest_sum;
  for (Node& node : nodes_) {
    node.arcs.resize(node.lag_count);
    node.time = 0;
    node.awaited = 0;
    node.admitted = false;
  }
  for (const auto& [lag, position] : into_finishes_) {
    Arc& arc = nodes_[lag->from.activity].arcs[position];
    const Option& option = problem_.option(arc.to);
    arc.gap = option.is_uncertain() ? -kInfinity : lag->gap - option.planning;
  }
  for (const Edge& edge : edges) {
    const int from = edge.predecessor == kOrigin ? origin_ : edge.predecessor;
    nodes_[from].arcs.push_back({from, edge.successor, edge.delay, edge.end == End::kFinish});
  }
  SortTopologically();
  return std::ranges::all_of(order_, [&](int node) { return Admit(node, meter); });
}

// Any order would do, but in this one a new node moves few of those before it.
void CoverFitter::SortTopologically() {
  const auto leads = [](const Arc& arc) {
    return arc.gap > 0 || (arc.gap == 0 && arc.from_finish);
  };
  for (const Node& node : nodes_) {
    for (const Arc& arc : node.arcs) nodes_[arc.to].awaited += leads(arc) ? 1 : 0;
  }
  order_.clear();
  for (int i = origin_; i >= 0; --i) {
    if (nodes_[i].awaited == 0) order_.push_back(i);
  }
  for (size_t next = 0; next < order_.size(); ++next) {
    for (const Arc& arc : nodes_[order_[next]].arcs) {
      if (leads(arc) && --nodes_[arc.to].awaited == 0) order_.push_back(arc.to);
    }
  }
  for (int i = 0; i <= origin_; ++i) {
    if (nodes_[i].awaited > 0) order_.push_back(i);
  }
}

// Adds a node to those that hold together. Any cycle that is too long must pass through it.
bool CoverFitter::Admit(int node, StepMeter& meter) {
  nodes_[node].admitted = true;
  while (const Arc* closing = Spread(node)) {
    for (const int i : queue_) nodes_[i].queued = false;
    meter.Count(kStepsForAMove * std::ssize(trail_));
    if (meter.is_out_of_time() || !NarrowCycle(*closing)) return false;
    for (; !trail_.empty(); trail_.pop_back()) nodes_[trail_.back().node].time = trail_.back().time;
  }
  meter.Count(kStepsForAMove * std::ssize(trail_));
  return !meter.is_out_of_time();
}

// Pushes the times on from `source`, through the admitted nodes. Returns the arc that would move
// `source` itself, if there is one.
const CoverFitter::Arc* CoverFitter::Spread(int source) {
  trail_.clear();
  queue_.assign(1, source);
  for (size_t next = 0; next < queue_.size(); ++next) {
    Node& from = nodes_[queue_[next]];
    from.queued = false;
    for (const Arc& arc : from.arcs) {
      Node& to = nodes_[arc.to];
      const double time = from.time + LengthOf(arc);
      if (time <= to.time + tolerance_) continue;
      if (arc.to == source) return &arc;
      trail_.push_back({arc.to, to.time});
      to.time = time;
      to.cause = &arc;
      if (to.admitted && !to.queued) queue_.push_back(arc.to);
      to.queued = to.admitted;
    }
  }
  return nullptr;
}

bool CoverFitter::NarrowCycle(const Arc& closing) {
  cycle_.clear();
  double planned_length = 0;
  const Arc* arc = &closing;
  for (size_t steps = 0; steps <= trail_.size(); ++steps, arc = nodes_[arc->from].cause) {
    planned_length += arc->gap;
    if (arc->from_finish) {
      planned_length += problem_.planning_durations()[arc->from];
      cycle_.push_back({arc->from, /*longest=*/true});
    }
    if (arc->from != closing.to) continue;
    if (planned_length > problem_.tolerance()) return false;
    // Should rounding leave a cycle too long that fits on paper, it must not come up again.
    return NarrowCovers(problem_, cycle_, -planned_length, covers_) ||
           NarrowCovers(problem_, cycle_, 0, covers_);
  }
  return false;
}

inline double CoverFitter::LengthOf(const Arc& arc) const {
  return arc.gap + (arc.from_finish ? covers_[arc.from].longest : 0);
}

}  // namespace ballast
