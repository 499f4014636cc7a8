#include "core/plan/lead_graph.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// Narrowing one cycle can uncover another. Past the first count of passes a cycle loses more than
// it must, and at the second all covers become nominal, so that the work is bounded.
constexpr int kExactPasses = 12;
constexpr int kMostPasses = 32;

// Derived arcs stand for paths of derived arcs, so a cycle can be exponentially long.
constexpr int64_t kMostTracedForANode = 4;

// A step of a walk takes about this many of the meter's.
constexpr int64_t kCostOfStep = 4;

constexpr int kOriginNode = IndexOf(Event());

}  // namespace

LeadGraph::LeadGraph(const Problem& problem, Deadline deadline)
    : problem_(problem),
      deadline_(std::move(deadline)),
      fitter_(problem),
      nodes_(EventCount(problem.activity_count())),
      labels_(nodes_.size()),
      followers_(std::ssize(nodes_)),
      finished_(nodes_.size() - 1) {
  for (const Lag& lag : problem.lags()) {
    if (!lag.is_foreseen) AddArc(lag.from, lag.to, lag.gap);
  }
  for (Node& node : nodes_) {
    node.leading_lags = std::ssize(node.leading);
    node.following_lags = std::ssize(node.following);
  }
  std::iota(finished_.rbegin(), finished_.rend(), IndexOf(StartOf(0)));
  finished_.front() = kOriginNode;
}

inline void LeadGraph::AddArc(Event from, Event to, double lead) {
  Node& node = nodes_[NodeOf(from)];
  (lead > problem_.tolerance() ? node.leading : node.following)
      .push_back({NodeOf(to), kNone, lead});
}

int LeadGraph::NodeOf(Event event) const {
  const bool is_apart = event.end == End::kFinish && problem_.can_take_time(event.activity);
  return IndexOf(is_apart ? event : StartOf(event.activity));
}

LeadGraph::Outcome LeadGraph::FindWaits(std::span<const Edge> edges, std::span<Cover> covers,
                                        std::vector<StartRule>& rules) {
  covers_ = covers;
  rules_ = &rules;
  meter_ = StepMeter(deadline_);
  if (!fitter_.Fit(edges, covers, meter_)) {
    return meter_.is_out_of_time() ? Outcome::kInterrupted : Outcome::kInconsistent;
  }
  SortLatestFirst();
  for (passes_ = 0; passes_ <= kMostPasses; ++passes_) {
    if (passes_ == kMostPasses) std::ranges::copy(NominalCovers(problem_), covers.begin());
    if (const Outcome outcome = RunPass(edges); outcome != Outcome::kFound || !narrowed_)
      return outcome;
  }
  return Outcome::kInconsistent;
}

// An event leads only later ones, so in this order few have to be explored twice.
void LeadGraph::SortLatestFirst() {
  const auto time_of = [&](int node) {
    if (node == kOriginNode) return -kInfinity;
    return fitter_.start(ActivityAt(node)) +
           (IsFinish(node) ? covers_[ActivityAt(node)].longest : 0);
  };
  std::ranges::sort(finished_, std::greater(), time_of);
}

LeadGraph::Outcome LeadGraph::RunPass(std::span<const Edge> edges) {
  for (Node& node : nodes_) {
    node.leading.resize(node.leading_lags);
    node.following.resize(node.following_lags);
    node.state = State::kNew;
  }
  for (const Edge& edge : edges) AddArc(edge.from(), StartOf(edge.successor), edge.delay);
  for (Label& label : labels_) label.walk = 0;
  followers_.Reset();
  walk_ = 0;
  narrowed_ = false;
  rules_->clear();
  steps_.clear();
  calls_.clear();
  agenda_.swap(finished_);
  finished_.clear();
  for (const int root : agenda_) {
    for (calls_.push_back({root, kNone, kNone}); !calls_.empty();) {
      const Call call = calls_.back();
      Node& node = nodes_[call.node];
      if (node.state == State::kDone) {
        calls_.pop_back();
        continue;
      }
      node.state = State::kOpen;
      node.call = call;
      const int64_t steps_before = std::ssize(steps_);
      const bool is_consistent = Explore(call.node);
      meter_.Count(kCostOfStep * (std::ssize(steps_) - steps_before));
      if (!is_consistent || meter_.is_out_of_time()) {
        agenda_.swap(finished_);
        return is_consistent ? Outcome::kInterrupted : Outcome::kInconsistent;
      }
    }
  }
  return Outcome::kFound;
}

// Finishes `source`, unless it leads nodes that are not done yet. Those are then left on `calls_`,
// and it is explored again after them. False if the network is inconsistent.
bool LeadGraph::Explore(int source) {
  const size_t call_count = calls_.size();
  const size_t rule_count = rules_->size();
  derived_.clear();
  if (!nodes_[source].leading.empty() && !Walk(source, /*until_finish=*/false)) return false;
  const bool has_finish =
      source != kOriginNode && !IsFinish(source) && problem_.can_take_time(ActivityAt(source));
  if (has_finish && !Walk(source, /*until_finish=*/true)) return false;
  if (calls_.size() > call_count) {
    rules_->resize(rule_count);
    return true;
  }
  Node& node = nodes_[source];
  CollectFollowers(source);
  node.following.insert(node.following.end(), derived_.begin(), derived_.end());
  node.state = State::kDone;
  finished_.push_back(source);
  return true;
}

void LeadGraph::CollectFollowers(int node) {
  followers_.Begin();
  GatherLeads(node);
  for (const Arc& arc : nodes_[node].following) {
    if (arc.lead >= 0) followers_.Gather(arc.target);
  }
  followers_.Enter(node);
}

void LeadGraph::GatherLeads(int node) {
  if (node != kOriginNode && !IsFinish(node)) followers_.Gather(node + 1);
  for (const Arc& arc : nodes_[node].leading) followers_.Gather(arc.target);
}

// Dijkstra's algorithm from `source`, over its leading arcs or else over its own duration.
bool LeadGraph::Walk(int source, bool until_finish) {
  ++walk_;
  reached_.clear();
  heap_.clear();
  followers_.Begin();
  const int own_finish = until_finish ? source + 1 : kNone;
  if (until_finish) {
    Reach(own_finish, covers_[ActivityAt(source)].longest, {kNone, kNone, own_finish, 0});
  } else {
    for (const Arc& arc : nodes_[source].leading) Follow(arc, 0, kNone);
  }
  while (!heap_.empty()) {
    std::ranges::pop_heap(heap_);
    const auto [lead, node] = heap_.back();
    heap_.pop_back();
    if (lead < labels_[node].lead || followers_.Contains(node)) continue;
    if (node == kOriginNode || nodes_[node].state == State::kOpen) {
      if (!BreakCycle(source, node)) return false;
    } else if (nodes_[node].state == State::kNew) {
      calls_.push_back({node, source, labels_[node].step});
    } else {
      if (!IsFinish(node)) AddRule(source, until_finish, node);
      GatherLeads(node);
      Expand(node, own_finish);
    }
  }
  for (const int node : reached_) {
    const Label& label = labels_[node];
    if (label.lead <= problem_.tolerance() && node != source && !followers_.Contains(node)) {
      derived_.push_back({node, label.step, label.lead});
    }
  }
  return true;
}

void LeadGraph::Expand(int node, int own_finish) {
  const Label label = labels_[node];
  for (const Arc& arc : nodes_[node].following) Follow(arc, label.lead, label.step);
  if (IsFinish(node) && node != own_finish) {
    Reach(node - 1, label.lead - covers_[ActivityAt(node)].shortest,
          {label.step, kNone, node - 1, 0});
  }
}

inline void LeadGraph::Follow(const Arc& arc, double lead, int previous) {
  Reach(arc.target, lead + arc.lead, {previous, arc.path, kNone, arc.lead});
}

inline void LeadGraph::Reach(int node, double lead, const Step& step) {
  if (followers_.Contains(node)) return;
  Label& label = labels_[node];
  if (label.walk == walk_) {
    if (lead <= label.lead + problem_.tolerance()) return;
  } else {
    reached_.push_back(node);
  }
  label = {lead, static_cast<int>(steps_.size()), walk_};
  steps_.push_back(step);
  if (lead > problem_.tolerance()) {
    heap_.emplace_back(lead, node);
    std::ranges::push_heap(heap_);
  }
}

void LeadGraph::AddRule(int source, bool until_finish, int node) {
  using Kind = StartRule::Kind;
  const int reference = ActivityAt(source);
  StartRule rule{ActivityAt(node), reference, Kind::kAfterStart, labels_[node].lead};
  if (IsFinish(source)) {
    rule.kind = Kind::kAfterFinish;
  } else if (until_finish && rule.delay >= covers_[reference].longest - problem_.tolerance()) {
    // The same within the cover, and safer beyond it.
    rule.kind = Kind::kAfterFinish;
    rule.delay = 0;
  } else if (until_finish && rule.delay > problem_.shortest_duration(reference)) {
    rule.kind = Kind::kWaitForFinish;
  }
  rules_->push_back(rule);
}

// Narrows the covers on the cycle that closes when `source` leads `node`, which is either open or
// the origin (which no event precedes). False if the cycle is too long whatever the covers.
bool LeadGraph::BreakCycle(int source, int node) {
  cycle_.clear();
  trace_steps_left_ = kMostTracedForANode * std::ssize(nodes_);
  double length = Trace(labels_[node].step);
  for (int at = source; node != kOriginNode && at != node; at = nodes_[at].call.caller) {
    length += Trace(nodes_[at].call.step);
  }
  meter_.Count(kCostOfStep * std::ssize(cycle_));
  if (trace_steps_left_ < 0) {
    // Its length is not known, so the covers that were traced lose half their reach.
    length = 0;
    for (const CoverEnd end : cycle_) length -= ballast::Reach(problem_, covers_, end) / 2;
  }
  if (length > problem_.tolerance()) return false;
  const double room = passes_ < kExactPasses ? -length : -length / 2;
  NarrowCovers(problem_, cycle_, room, covers_);
  narrowed_ = true;
  // This pass goes on as if the lead had just run out, to find further cycles.
  labels_[node].lead = 0;
  return true;
}

// Adds the cover ends on a path to `cycle_`, and returns its lead at planning durations.
double LeadGraph::Trace(int last_step) {
  double lead = 0;
  for (untraced_ = {last_step}; !untraced_.empty() && --trace_steps_left_ >= 0;) {
    const Step& step = steps_[untraced_.back()];
    untraced_.pop_back();
    if (step.previous != kNone) untraced_.push_back(step.previous);
    if (step.path != kNone) {
      untraced_.push_back(step.path);
    } else if (step.cover_end != kNone) {
      const CoverEnd end{ActivityAt(step.cover_end), IsFinish(step.cover_end)};
      const double planned = problem_.planning_durations()[end.activity];
      lead += end.longest ? planned : -planned;
      cycle_.push_back(end);
    } else {
      lead += step.lead;
    }
  }
  return lead;
}

}  // namespace ballast
