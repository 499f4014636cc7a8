#include "core/search/timetable/block_scheduler.h"

#include <algorithm>
#include <functional>
#include <tuple>

#include "core/base/infinity.h"
#include "core/temporal/edge.h"

namespace ballast {

BlockScheduler::BlockScheduler(const Traits& traits, std::span<const std::vector<int>> groups,
                               Timetable timetable)
    : traits_(&traits),
      within_blocks_(std::move(timetable)),
      block_of_(within_blocks_.starts.size()),
      earliest_(groups.size()),
      waiting_(groups.size()) {
  const Problem& problem = traits.problem();
  for (const std::vector<int>& members : groups) AddBlock(members);
  if (problem.uses(kChoices)) ties_.resize(problem.activity_count());
  for (const Lag& lag : problem.lags()) AddLag(lag);
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (problem.activity(i).due) due_.push_back(i);
  }
  for (int r = 0; r < problem.resource_count(); ++r) {
    profiles_.emplace_back(traits.capacity(r), problem.tolerance());
  }
}

void BlockScheduler::AddBlock(std::span<const int> members) {
  auto& [starts, durations] = within_blocks_;
  double first_start = kInfinity;
  for (const int i : members) first_start = std::min(first_start, starts[i]);
  for (const int i : members) starts[i] -= first_start;
  Block block{.size = static_cast<int>(members.size()), .latest_start = kInfinity};
  std::vector<std::tuple<int, double, int>> changes;  // Resource, time, units.
  for (const int i : members) {
    block_of_[i] = block_count();
    block.length = std::max(block.length, starts[i] + durations[i]);
    for (const auto& [resource, units, release] : traits_->claims(i)) {
      changes.emplace_back(resource, starts[i], units);
      const double held_on =
          release.end == End::kFinish ? durations[release.activity] : traits_->problem().instant();
      changes.emplace_back(resource, starts[release.activity] + held_on, -units);
    }
  }
  std::ranges::sort(changes);
  int64_t held = 0;
  for (size_t k = 0; k + 1 < changes.size(); ++k) {
    const auto [resource, time, units] = changes[k];
    const double until = std::get<double>(changes[k + 1]);
    held += units;
    if (held > 0 && until > time + 2 * traits_->problem().tolerance()) {
      const int needed = std::min<int64_t>(held, traits_->capacity(resource));
      block.pieces.push_back({{time, block.length - until}, until - time, resource, needed});
    }
  }
  blocks_.push_back(std::move(block));
}

// From the start of one end's block to that of the other's.
double BlockScheduler::GapOf(const Lag& lag) const {
  double gap = traits_->StretchedGap(lag, within_blocks_.durations);
  if (lag.from.activity != kOrigin) gap += within_blocks_.starts[lag.from.activity];
  if (lag.to.activity != kOrigin) gap -= within_blocks_.starts[lag.to.activity];
  return gap;
}

void BlockScheduler::AddLag(const Lag& lag) {
  const int from = lag.from.activity;
  const int to = lag.to.activity;
  Tie tie{&lag};
  if (!lag.is_date()) {
    if (block_of_[from] == block_of_[to]) return;
    std::vector<Arc>& forward = blocks_[block_of_[from]].successors[kForward];
    std::vector<Arc>& backward = blocks_[block_of_[to]].successors[kBackward];
    tie.positions = {static_cast<int>(forward.size()), static_cast<int>(backward.size())};
    forward.push_back({block_of_[to]});
    backward.push_back({block_of_[from]});
  }
  Measure(tie);
  for (const int i : {from, to}) {
    if (i != kOrigin && !ties_.empty()) ties_[i].push_back(tie);
  }
}

void BlockScheduler::Measure(const Tie& tie) {
  const int from = tie.lag->from.activity;
  const int to = tie.lag->to.activity;
  const double gap = GapOf(*tie.lag);
  if (from == kOrigin) {
    double& release = blocks_[block_of_[to]].release;
    release = std::max(release, gap);
  } else if (to == kOrigin) {
    double& latest_start = blocks_[block_of_[from]].latest_start;
    latest_start = std::min(latest_start, -gap);
  } else {
    Block& first = blocks_[block_of_[from]];
    Block& second = blocks_[block_of_[to]];
    first.successors[kForward][tie.positions[kForward]].gap = gap;
    second.successors[kBackward][tie.positions[kBackward]].gap = gap + second.length - first.length;
  }
}

void BlockScheduler::SetMode(int activity, std::span<const Claim> claims, double length) {
  Block& block = blocks_[block_of_[activity]];
  within_blocks_.durations[activity] = block.length = length;
  block.latest_start = kInfinity;
  block.pieces.clear();
  for (const Claim& claim : claims)
    block.pieces.push_back({{0, 0}, length, claim.resource, claim.units});
  for (const Tie& tie : ties_[activity]) Measure(tie);
}

std::vector<double> BlockScheduler::DueUrgencies(std::vector<double> otherwise) const {
  std::vector<double> latest(block_count(), kInfinity);
  for (const int i : due_) {
    const double start = traits_->problem().activity(i).due.value_or(0) -
                         within_blocks_.durations[i] - within_blocks_.starts[i];
    latest[block_of_[i]] = std::min(latest[block_of_[i]], start);
  }
  return PassedBack(std::move(latest), std::move(otherwise));
}

std::vector<double> BlockScheduler::DateUrgencies(std::vector<double> otherwise) const {
  std::vector<double> latest(block_count());
  std::ranges::transform(blocks_, latest.begin(), &Block::latest_start);
  return PassedBack(std::move(latest), std::move(otherwise));
}

// The `latest` starts, passed back along the lags. Blocks that none reaches come last.
std::vector<double> BlockScheduler::PassedBack(std::vector<double> latest,
                                               std::vector<double> otherwise) const {
  // Blocks are nearly always in topological order.
  for (int b = block_count() - 1; b >= 0; --b) {
    for (const Arc& arc : blocks_[b].successors[kForward]) {
      latest[b] = std::min(latest[b], latest[arc.block] - arc.gap);
    }
  }
  for (int b = 0; b < block_count(); ++b) {
    otherwise[b] = std::min(latest[b], otherwise[b] + 2 * traits_->problem().horizon());
  }
  return otherwise;
}

std::vector<double> BlockScheduler::Urgencies(std::span<const double> tails) const {
  std::vector<double> priorities(block_count(), kInfinity);
  for (size_t i = 0; i < tails.size(); ++i) {
    double& priority = priorities[block_of_[i]];
    priority = std::min(priority, -tails[i] - within_blocks_.starts[i]);
  }
  return priorities;
}

BlockScheduler::Cost BlockScheduler::Schedule(std::vector<double>& times) {
  for (int b = 0; b < block_count(); ++b) earliest_[b] = blocks_[b].release;
  Generate(kForward, times);
  Cost cost;
  for (int b = 0; b < block_count(); ++b) {
    cost.makespan = std::max(cost.makespan, times[b] + blocks_[b].length);
    const double lateness = times[b] - blocks_[b].latest_start;
    if (lateness > traits_->problem().tolerance()) cost.lateness += lateness;
  }
  for (const int i : due_) {
    const Activity& activity = traits_->problem().activity(i);
    const double finish =
        times[block_of_[i]] + within_blocks_.starts[i] + within_blocks_.durations[i];
    cost.tardiness += activity.weight * std::max(0.0, finish - activity.due.value_or(0));
  }
  return cost;
}

BlockScheduler::Cost BlockScheduler::Justify(std::vector<double>& starts, double makespan) {
  for (int b = 0; b < block_count(); ++b) {
    const Block& block = blocks_[b];
    starts[b] = -starts[b] - block.length;
    earliest_[b] = std::max(0.0, makespan - block.latest_start - block.length);
  }
  Generate(kBackward, starts);
  for (int b = 0; b < block_count(); ++b) starts[b] = -starts[b] - blocks_[b].length;
  return Schedule(starts);
}

void BlockScheduler::Generate(Direction direction, std::vector<double>& times) {
  for (ResourceProfile& profile : profiles_) profile.Clear();
  const auto make_ready = [&](int b) {
    ready_.emplace_back(times[b], b);
    std::ranges::push_heap(ready_, std::greater());
  };
  for (int b = 0; b < block_count(); ++b) {
    waiting_[b] = std::ssize(blocks_[b].successors[1 - direction]);
    if (waiting_[b] == 0) make_ready(b);
  }
  while (!ready_.empty()) {
    std::ranges::pop_heap(ready_, std::greater());
    const int b = ready_.back().second;
    ready_.pop_back();
    times[b] = Place(direction, blocks_[b], earliest_[b]);
    for (const Arc& arc : blocks_[b].successors[direction]) {
      earliest_[arc.block] = std::max(earliest_[arc.block], times[b] + arc.gap);
      if (--waiting_[arc.block] == 0) make_ready(arc.block);
    }
  }
}

double BlockScheduler::Place(Direction direction, const Block& block, double start) {
  start = EarliestCommonFit(std::span(block.pieces), start, [&](const Piece& piece, double time) {
    return profiles_[piece.resource].EarliestFit(time, piece.offset[direction], piece.length,
                                                 piece.units);
  });
  for (const Piece& piece : block.pieces) {
    profiles_[piece.resource].Book(start + piece.offset[direction], piece.length, piece.units);
  }
  return start;
}

Timetable BlockScheduler::TimetableOf(std::span<const double> starts) const {
  Timetable timetable = within_blocks_;
  for (size_t i = 0; i < block_of_.size(); ++i) timetable.starts[i] += starts[block_of_[i]];
  return timetable;
}

}  // namespace ballast
