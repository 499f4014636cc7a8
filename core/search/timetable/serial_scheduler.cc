#include "core/search/timetable/serial_scheduler.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/base/infinity.h"
#include "core/temporal/edge.h"

namespace ballast {
namespace {

// What one pass may spend on each activity before it gives up.
constexpr int kMostPlacings = 8;
constexpr int kMostVisits = 400;
// A start is passed on at once to so many positions of the list.
constexpr int kLookahead = 64;
constexpr int kPlacingsBetweenPolls = 4096;

}  // namespace

SerialScheduler::SerialScheduler(const Traits& traits, bool with_dates, Deadline deadline)
    : traits_(&traits),
      with_dates_(with_dates),
      deadline_(std::move(deadline)),
      nodes_(traits.problem().activity_count()) {
  const Problem& problem = traits.problem();
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    const Lag& lag = problem.lags()[k];
    if (lag.is_date()) continue;
    nodes_[lag.from.activity].arcs[kForward].push_back({lag.to.activity, k});
    nodes_[lag.to.activity].arcs[kBackward].push_back({lag.from.activity, k});
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    profiles_.emplace_back(traits.capacity(r), problem.tolerance());
  }
  shifted_profiles_ = profiles_;
}

void SerialScheduler::SetDurations(std::span<const int> activities,
                                   std::span<const double> durations) {
  const Problem& problem = traits_->problem();
  for (const int i : activities) {
    Node& node = nodes_[i];
    node.duration = durations[i];
    node.latest_start = kInfinity;
    if (with_dates_) {
      const Activity& dates = problem.activity(i);
      node.earliest_start = std::max(0.0, dates.earliest_start.value_or(0));
      node.latest_start = std::min(dates.latest_start.value_or(kInfinity),
                                   dates.latest_finish.value_or(kInfinity) - durations[i]);
    }
    for (const Direction direction : {kForward, kBackward}) {
      for (Arc& arc : node.arcs[direction]) {
        arc.gap = StartToStartGap(problem.lags()[arc.lag], durations);
        if (direction == kBackward) arc.gap += durations[i] - durations[arc.other];
      }
    }
  }
}

bool SerialScheduler::Construct(std::span<const int> activities, Random& random,
                                std::span<double> starts) {
  const Problem& problem = traits_->problem();
  if (std::ranges::any_of(activities, [&](int i) { return !problem.activity(i).holds.empty(); }))
    return false;
  std::vector<int> list(activities.begin(), activities.end());
  // The most urgent has the soonest latest start. Where loose lags tie a long row together, only
  // those that count from an anchor keep neighbours close.
  for (const bool is_anchored : {false, true}) {
    std::ranges::sort(list, std::greater(), [&](int i) { return traits_->ties().rank(i); });
    Begin({kBackward, list, {}, problem.horizon()}, starts);
    if (Node& anchor = nodes_[list.back()]; is_anchored) {
      anchor.time = std::max(anchor.time, Turned(anchor, anchor.earliest_start));
    }
    if (!Propagate(std::ssize(list))) return false;
    const double noise = is_anchored ? 0 : traits_->typical_duration() * random.Unit();
    for (const int i : list) nodes_[i].time += nodes_[i].duration + noise * random.Unit();
    std::ranges::reverse(list);
    std::ranges::stable_sort(list, std::greater(), [&](int i) { return nodes_[i].time; });
    if (Schedule({kForward, list, {}, 0}, starts)) return true;
  }
  return false;
}

bool SerialScheduler::Schedule(const Pass& pass, std::span<double> starts) {
  Begin(pass, starts);
  const int count = std::ssize(pass.list);
  if (!Propagate(count)) return false;
  int64_t placings = 0;
  for (next_position_ = 0; next_position_ < count;) {
    const int i = pass.list[next_position_++];
    Node& node = nodes_[i];
    if (node.role == Role::kPlaced) continue;
    if (++placings > int64_t{kMostPlacings} * count) return false;
    if (placings % kPlacingsBetweenPolls == 0 && deadline_.Expired()) return false;
    node.time = EarliestFit(i);
    if (direction_ == kForward && node.time > node.latest_start + traits_->problem().tolerance())
      return false;
    node.role = Role::kPlaced;
    Book(i, 1);
    Enqueue(i);
    if (!Propagate(node.position + kLookahead)) return false;
  }
  for (const int i : pass.list) starts[i] = Turned(nodes_[i], nodes_[i].time);
  return true;
}

// Forgets the last pass, books the fixed activities and queues the others.
void SerialScheduler::Begin(const Pass& pass, std::span<const double> starts) {
  for (const int i : involved_) nodes_[i].role = Role::kLeftOut;
  for (const int i : queue_) nodes_[i].is_queued = false;
  for (const int i : booked_) {
    for (const Claim& claim : traits_->claims(i)) profiles_[claim.resource].Clear();
  }
  queue_.clear();
  booked_.assign(pass.list.begin(), pass.list.end());
  involved_ = booked_;
  involved_.insert(involved_.end(), pass.fixed.begin(), pass.fixed.end());
  direction_ = pass.direction;
  visits_left_ = kMostVisits * std::ssize(pass.list);

  const double floor = direction_ == kForward ? pass.bound : -pass.bound;
  for (const int i : pass.fixed) {
    Node& node = nodes_[i];
    node.role = Role::kFixed;
    node.time = Turned(node, starts[i]);
    if (node.time + node.duration <= floor) continue;
    booked_.push_back(i);
    Book(i, 1);
  }
  for (int position = 0; const int i : pass.list) {
    Node& node = nodes_[i];
    node.role = Role::kWaiting;
    node.position = position++;
    node.time = std::max(
        floor, Turned(node, direction_ == kForward ? node.earliest_start : node.latest_start));
    for (const Arc& arc : node.arcs[1 - direction_]) {
      const Node& other = nodes_[arc.other];
      if (other.role != Role::kFixed) continue;
      node.time = std::max(node.time, other.time + other.duration + arc.gap - node.duration);
    }
    Enqueue(i);
  }
}

// Passes the times of the queued activities on, and takes out the placed ones that must move. It
// goes on through waiting ones only up to this position in the list: the others have their turn
// later. False if a fixed one must move, or the work is too much, as on a cycle that cannot hold.
bool SerialScheduler::Propagate(int last_position) {
  const double tolerance = traits_->problem().tolerance();
  for (size_t next = 0; next < queue_.size();) {
    if (--visits_left_ < 0) return false;
    Node& node = nodes_[queue_[next++]];
    node.is_queued = false;
    for (const Arc& arc : node.arcs[direction_]) {
      Node& other = nodes_[arc.other];
      const double time = node.time + arc.gap;
      if (time <= other.time + tolerance || other.role == Role::kLeftOut) continue;
      if (other.role == Role::kFixed) return false;
      if (other.role == Role::kPlaced || other.position <= last_position) Enqueue(arc.other);
      if (std::exchange(other.role, Role::kWaiting) == Role::kPlaced) {
        Book(arc.other, -1);
        next_position_ = std::min(next_position_, other.position);
      }
      other.time = time;
    }
  }
  queue_.clear();
  return true;
}

inline void SerialScheduler::Enqueue(int activity) {
  if (!std::exchange(nodes_[activity].is_queued, true)) queue_.push_back(activity);
}

inline void SerialScheduler::Book(int activity, int sign) {
  const Node& node = nodes_[activity];
  for (const Claim& claim : traits_->claims(activity)) {
    profiles_[claim.resource].Book(node.time, node.duration, sign * claim.units);
  }
}

double SerialScheduler::EarliestFit(int activity) const {
  const std::span<const Claim> claims = traits_->claims(activity);
  const Node& node = nodes_[activity];
  return EarliestCommonFit(claims, node.time, [&](const Claim& claim, double time) {
    return profiles_[claim.resource].EarliestFit(time, node.duration, claim.units);
  });
}

std::optional<double> SerialScheduler::Shift(std::span<const int> rest, double least,
                                             std::span<const double> starts) {
  double most = kInfinity;
  for (const int i : rest) {
    const Node& node = nodes_[i];
    least = std::max(least, node.earliest_start - starts[i]);
    most = std::min(most, node.latest_start - starts[i]);
    for (const Arc& arc : node.arcs[kForward]) {
      const Node& other = nodes_[arc.other];
      if (other.role != Role::kLeftOut) most = std::min(most, other.time - arc.gap - starts[i]);
    }
    for (const Arc& arc : node.arcs[kBackward]) {
      const Node& other = nodes_[arc.other];
      if (other.role == Role::kLeftOut) continue;
      least = std::max(least, other.time + other.duration + arc.gap - node.duration - starts[i]);
    }
  }

  double busy_until = 0;
  for (const int i : booked_)
    busy_until = std::max(busy_until, nodes_[i].time + nodes_[i].duration);
  std::vector<int> resources;
  for (const int i : rest) {
    if (starts[i] + least >= busy_until) break;
    for (const Claim& claim : traits_->claims(i)) {
      ResourceProfile& profile = shifted_profiles_[claim.resource];
      if (profile.is_clear()) resources.push_back(claim.resource);
      profile.Book(starts[i], nodes_[i].duration, claim.units);
    }
  }
  const double shift = EarliestCommonFit(
      std::span<const int>(resources), least,
      [&](int r, double from) { return profiles_[r].EarliestFit(from, shifted_profiles_[r]); });
  for (const int r : resources) shifted_profiles_[r].Clear();
  return shift <= most + traits_->problem().tolerance() ? std::optional(shift) : std::nullopt;
}

}  // namespace ballast
