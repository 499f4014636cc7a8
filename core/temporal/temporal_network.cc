#include "core/temporal/temporal_network.h"

#include <algorithm>

#include "core/base/infinity.h"

namespace ballast {
namespace {

// Under calendars, how often the whole network may go round a cycle before it is given up.
constexpr int kMostLaps = 16;

}  // namespace

TemporalNetwork::TemporalNetwork(const Problem& problem)
    : problem_(problem), has_calendars_(problem.uses(kCalendars)) {
  const int count = problem.activity_count();
  for (auto& arcs : arcs_) arcs.resize(count);
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    const Lag& lag = problem.lags()[k];
    if (lag.to.activity == kOrigin) latest_dates_.push_back(&lag);
    if (lag.is_date()) continue;
    arcs_[kForward][lag.from.activity].push_back({lag.to.activity, k, lag.gap});
    arcs_[kBackward][lag.to.activity].push_back({lag.from.activity, k, lag.gap});
    gaps_depend_on_durations_ |= lag.from.end == End::kFinish || lag.to.end == End::kFinish;
  }
  for (const Direction direction : {kForward, kBackward}) {
    for (const auto& arcs : arcs_[direction]) lag_arc_counts_[direction].push_back(arcs.size());
  }
  for (const Activity& activity : problem.data().activities) {
    releases_.push_back(std::max(0.0, activity.earliest_start.value_or(0)));
  }
  latest_starts_.assign(count, kInfinity);
  finishes_.resize(has_calendars_ ? count : 0);
  causes_.resize(count);
  queued_.resize(count);
}

bool TemporalNetwork::Reset(std::span<const double> durations, std::span<const Edge> edges) {
  for (const Direction direction : {kForward, kBackward}) {
    for (int i = 0; i < problem_.activity_count(); ++i) {
      arcs_[direction][i].resize(lag_arc_counts_[direction][i]);
    }
  }
  if (problem_.uses(kChoices) || !std::ranges::equal(durations, durations_))
    SetDurations(durations);
  edges_.clear();
  dated_edges_.clear();
  for (const Edge& edge : edges) {
    if (edge.predecessor == kOrigin) {
      dated_edges_.push_back(edge);
    } else {
      edges_.push_back(edge);
      AddArcs(edge);
    }
  }
  return ComputeStarts();
}

void TemporalNetwork::SetDurations(std::span<const double> durations) {
  durations_.assign(durations.begin(), durations.end());
  for (const Lag* date : latest_dates_) latest_starts_[date->source] = kInfinity;
  for (const Lag* date : latest_dates_) {
    const int i = date->source;
    const double latest = date->from.end == End::kStart
                              ? -date->gap
                              : problem_.timing().LatestStart(i, -date->gap, durations[i]);
    latest_starts_[i] = std::min(latest_starts_[i], latest);
  }
  if (!gaps_depend_on_durations_) return;
  for (auto& by_activity : arcs_) {
    for (auto& arcs : by_activity) {
      for (Arc& arc : arcs) arc.gap = StartToStartGap(problem_.lags()[arc.source], durations);
    }
  }
}

// For the last of `edges_`. Two activities cannot swap places in one instant, so an edge from a
// start has some length, and a cycle of them cannot hold.
inline TemporalNetwork::Arc TemporalNetwork::ArcOf(const Edge& edge) const {
  const double lead = edge.end == End::kFinish ? durations_[edge.predecessor] : problem_.instant();
  return {edge.successor, ~static_cast<int>(edges_.size() - 1), lead + edge.delay};
}

inline void TemporalNetwork::AddArcs(const Edge& edge) {
  const Arc arc = ArcOf(edge);
  arcs_[kForward][edge.predecessor].push_back(arc);
  arcs_[kBackward][edge.successor].push_back({edge.predecessor, arc.source, arc.gap});
}

// The start that an arc between two activities allows the second.
inline double TemporalNetwork::Allowed(int from, int to, const Arc& arc) const {
  return has_calendars_ ? AllowedOnCalendars(from, to, arc.source) : starts_[from] + arc.gap;
}

double TemporalNetwork::AllowedOnCalendars(int from, int to, int source) const {
  const Timing& timing = problem_.timing();
  if (source >= 0) {
    const Lag& lag = problem_.lags()[source];
    return timing.AllowedBy(lag, time(lag.from), durations_[to]);
  }
  const Edge& edge = edges_[~source];
  const double release =
      edge.end == End::kFinish ? finish(from) : starts_[from] + problem_.instant();
  return timing.After(release, edge.delay, edge.calendar);
}

inline void TemporalNetwork::SetStart(int activity, double start) {
  if (has_calendars_) {
    start = problem_.timing().Start(activity, start);
    finishes_[activity] = problem_.timing().Finish(activity, start, durations_[activity]);
  }
  starts_[activity] = start;
}

// Follows the arcs until `raise(activity, arc)` moves no time further (Bellman-Ford). False on a
// cycle of positive length.
template <typename Raise>
bool TemporalNetwork::Settle(Direction direction, Raise raise) {
  queue_ = order_;
  if (direction == kBackward) std::ranges::reverse(queue_);
  std::ranges::fill(queued_, 1);
  std::ranges::fill(causes_, Cause{});
  const size_t round = 2 * queue_.size();
  int laps_left = has_calendars_ ? kMostLaps : 0;
  for (size_t next = 0; next < queue_.size(); ++next) {
    const int i = queue_[next];
    queued_[i] = 0;
    for (const Arc& arc : arcs_[direction][i]) {
      if (!raise(i, arc)) continue;
      causes_[arc.other].activity = i;
      Enqueue(arc.other);
    }
    if (next == round) {
      if (CausesFormCycle() && laps_left-- == 0) return false;
      queue_.erase(queue_.begin(), queue_.begin() + next);
      next = 0;
    }
  }
  return true;
}

bool TemporalNetwork::Remove(const Edge& edge) {
  const auto is_it = [&](const Arc& arc) { return arc.is_edge() && edges_[~arc.source] == edge; };
  std::erase_if(arcs_[kForward][edge.predecessor], is_it);
  std::erase_if(arcs_[kBackward][edge.successor], is_it);
  return ComputeStarts();
}

bool TemporalNetwork::ComputeStarts() {
  starts_ = releases_;
  for (const Edge& edge : dated_edges_) {
    double& start = starts_[edge.successor];
    start = std::max(start, problem_.timing().After(0, edge.delay, edge.calendar));
  }
  for (int i = 0; i < std::ssize(finishes_); ++i) SetStart(i, starts_[i]);
  const auto raise = [this, tolerance = problem_.tolerance()](int i, const Arc& arc) {
    const double allowed = Allowed(i, arc.other, arc);
    if (allowed <= starts_[arc.other] + tolerance) return false;
    SetStart(arc.other, allowed);
    return true;
  };
  if (!SortTopologically() || !Settle(kForward, raise)) return false;
  for (int i = 0; i < problem_.activity_count(); ++i) {
    if (starts_[i] > latest_starts_[i] + problem_.tolerance()) return false;
  }
  return true;
}

// Orders the activities by the arcs of positive length, so that most times settle at first visit.
bool TemporalNetwork::SortTopologically() {
  const int count = problem_.activity_count();
  const double tolerance = problem_.tolerance();
  std::vector<int>& waiting = marks_;
  waiting.assign(count, 0);
  order_.clear();
  for (int i = 0; i < count; ++i) {
    for (const Arc& arc : arcs_[kBackward][i]) waiting[i] += arc.gap > tolerance ? 1 : 0;
    if (waiting[i] == 0) order_.push_back(i);
  }
  for (size_t next = 0; next < order_.size(); ++next) {
    for (const Arc& arc : arcs_[kForward][order_[next]]) {
      if (arc.gap > tolerance && --waiting[arc.other] == 0) order_.push_back(arc.other);
    }
  }
  return std::ssize(order_) == count;
}

bool TemporalNetwork::CausesFormCycle() {
  constexpr int kUnseen = -1;
  marks_.assign(causes_.size(), kUnseen);
  for (int first = 0; first < std::ssize(causes_); ++first) {
    int i = first;
    for (; i != kOrigin && marks_[i] == kUnseen; i = causes_[i].activity) marks_[i] = first;
    if (i != kOrigin && marks_[i] == first) return true;
  }
  return false;
}

void TemporalNetwork::Enqueue(int activity) {
  if (queued_[activity] == 0) queue_.push_back(activity);
  queued_[activity] = 1;
}

bool TemporalNetwork::Post(const Edge& edge) {
  trail_.clear();
  queue_.clear();
  changed_from_ = kInfinity;
  edges_.push_back(edge);
  // The network was consistent, so any cycle of positive length comes back to the new edge.
  const int fixed = edge.predecessor;
  const Arc first = ArcOf(edge);
  Cause cause{fixed, first.source};
  bool consistent = Push(first.other, Allowed(fixed, first.other, first), cause, fixed);
  for (size_t next = 0; consistent && next < queue_.size(); ++next) {
    const int i = queue_[next];
    queued_[i] = 0;
    for (const Arc& arc : arcs_[kForward][i]) {
      cause = {i, arc.source};
      consistent = Push(arc.other, Allowed(i, arc.other, arc), cause, fixed);
      if (!consistent) break;
    }
    if (has_calendars_ && next > 2 * kMostLaps * starts_.size()) consistent = false;
  }
  if (consistent) {
    AddArcs(edge);
    return true;
  }
  CollectObstacles(fixed, cause);
  edges_.pop_back();
  for (const int i : queue_) queued_[i] = 0;
  for (; !trail_.empty(); trail_.pop_back()) SetStart(trail_.back().activity, trail_.back().start);
  return false;
}

// Makes `activity` start no earlier than `start`. False if it must not move that far.
inline bool TemporalNetwork::Push(int activity, double start, Cause cause, int fixed) {
  if (start <= starts_[activity] + problem_.tolerance()) return true;
  if (has_calendars_) start = problem_.timing().Start(activity, start);
  if (activity == fixed || start > latest_starts_[activity] + problem_.tolerance()) return false;
  trail_.push_back({activity, starts_[activity]});
  changed_from_ = std::min(changed_from_, starts_[activity]);
  SetStart(activity, start);
  causes_[activity] = cause;
  Enqueue(activity);
  return true;
}

void TemporalNetwork::CollectObstacles(int fixed, Cause last_cause) {
  obstacles_.clear();
  Cause cause = last_cause;
  // The count guards against a cycle of causes that rounding has left.
  for (size_t left = trail_.size(); left > 0 && cause.activity != fixed; --left) {
    if (cause.source < 0) obstacles_.push_back(edges_[~cause.source]);
    cause = causes_[cause.activity];
  }
}

double TemporalNetwork::Makespan() const {
  double makespan = 0;
  for (int i = 0; i < problem_.activity_count(); ++i) makespan = std::max(makespan, finish(i));
  return makespan;
}

std::span<const double> TemporalNetwork::ComputeTails() {
  const double makespan = Makespan();
  tails_.resize(durations_.size());
  for (int i = 0; i < problem_.activity_count(); ++i) {
    const double length = has_calendars_ ? finish(i) - starts_[i] : durations_[i];
    tails_[i] = std::max(length, makespan - latest_starts_[i]);
  }
  Settle(kBackward, [this, tolerance = problem_.tolerance()](int i, const Arc& arc) {
    double gap = arc.gap;
    if (has_calendars_) {
      gap = problem_.timing().Start(i, Allowed(arc.other, i, arc)) - starts_[arc.other];
    }
    if (tails_[i] + gap <= tails_[arc.other] + tolerance) return false;
    tails_[arc.other] = tails_[i] + gap;
    return true;
  });
  return tails_;
}

}  // namespace ballast
