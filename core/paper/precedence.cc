#include "core/paper/precedence.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "core/temporal/edge.h"

namespace ballast::paper {
namespace {

// Every activity in reverse order of finishing a depth-first search, so that only arcs that close a
// cycle point backwards.
std::vector<int> NearlyTopologicalOrder(const std::vector<std::vector<int>>& successors) {
  std::vector<int> order;
  std::vector<bool> seen(successors.size());
  std::vector<std::pair<int, int>> path;  // Activities, and how many successors each has tried.
  for (int root = 0; root < std::ssize(successors); ++root) {
    if (!seen[root]) path.emplace_back(root, 0);
    while (!path.empty()) {
      auto& [activity, tried] = path.back();
      seen[activity] = true;
      if (tried == std::ssize(successors[activity])) {
        order.push_back(activity);
        path.pop_back();
      } else if (const int next = successors[activity][tried++]; !seen[next]) {
        path.emplace_back(next, 0);
      }
    }
  }
  std::ranges::reverse(order);
  return order;
}

std::vector<int> PositionsIn(std::span<const int> list) {
  std::vector<int> positions(list.size());
  for (int p = 0; p < std::ssize(list); ++p) positions[list[p]] = p;
  return positions;
}

}  // namespace

Precedence::Precedence(const Problem& problem)
    : words_((problem.activity_count() + 63) / 64),
      successors_(problem.activity_count()),
      followers_(successors_.size() * words_) {
  for (const Lag& lag : problem.lags()) {
    if (lag.is_date()) continue;
    if (StartToStartGap(lag, problem.planning_durations()) >= 0) {
      successors_[lag.from.activity].push_back(lag.to.activity);
    }
  }
  const std::vector<int> order = NearlyTopologicalOrder(successors_);
  const std::vector<int> positions = PositionsIn(order);
  for (int p = std::ssize(order) - 1; p >= 0; --p) {
    std::erase_if(successors_[order[p]], [&](int next) { return positions[next] <= p; });
    for (const int next : successors_[order[p]]) AddFollowers(order[p], next);
  }
}

void Precedence::Add(Edge edge) {
  const int first = edge.predecessor;
  const int second = edge.successor;
  if (Precedes(first, second) || Precedes(second, first)) return;
  successors_[first].push_back(second);
  for (int i = 0; i < std::ssize(successors_); ++i) {
    if (i == first || Precedes(i, first)) AddFollowers(i, second);
  }
}

void Precedence::AddFollowers(int activity, int successor) {
  for (int word = 0; word < words_; ++word) {
    followers_[activity * words_ + word] |= followers_[successor * words_ + word];
  }
  followers_[activity * words_ + successor / 64] |= uint64_t{1} << (successor % 64);
}

ActivityList Precedence::Conform(std::span<const int> wish) const {
  const std::vector<int> positions = PositionsIn(wish);
  std::vector<int> waiting_for(wish.size());
  for (const std::vector<int>& successors : successors_) {
    for (const int next : successors) ++waiting_for[next];
  }
  ActivityList list;
  list.reserve(wish.size());
  std::priority_queue<int, std::vector<int>, std::greater<>> ready;  // Positions up to `p`.
  for (int p = 0; p < std::ssize(wish); ++p) {
    if (waiting_for[wish[p]] == 0) ready.push(p);
    while (!ready.empty()) {
      list.push_back(wish[ready.top()]);
      ready.pop();
      for (const int next : successors_[list.back()]) {
        if (--waiting_for[next] == 0 && positions[next] < p) ready.push(positions[next]);
      }
    }
  }
  return list;
}

ActivityList Precedence::RandomList(Random& random) const {
  std::vector<int> waiting_for(successors_.size());
  for (const std::vector<int>& successors : successors_) {
    for (const int next : successors) ++waiting_for[next];
  }
  std::vector<int> ready;
  for (int i = 0; i < std::ssize(successors_); ++i) {
    if (waiting_for[i] == 0) ready.push_back(i);
  }
  ActivityList list;
  while (!ready.empty()) {
    std::swap(random.Pick(ready), ready.back());
    list.push_back(ready.back());
    ready.pop_back();
    for (const int next : successors_[list.back()]) {
      if (--waiting_for[next] == 0) ready.push_back(next);
    }
  }
  return list;
}

void Precedence::SwapTwo(ActivityList& list, Random& random) const {
  constexpr int kAttempts = 16;
  if (list.size() < 2) return;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    const auto first = list.begin() + random.Below(std::ssize(list) - 1);
    const auto blocker =
        std::find_if(first + 1, list.end(), [&](int other) { return Precedes(*first, other); });
    if (blocker == first + 1) continue;
    const auto second = first + 1 + random.Below(blocker - first - 1);
    if (std::none_of(first, second, [&](int other) { return Precedes(other, *second); })) {
      std::iter_swap(first, second);
      return;
    }
  }
}

void Precedence::ShiftAhead(int activity, ActivityList& list, Random& random) const {
  const auto place = std::ranges::find(list, activity);
  if (place == list.begin()) return;
  std::stable_partition(list.begin() + random.Below(place - list.begin()), place + 1,
                        [&](int other) { return other == activity || Precedes(other, activity); });
}

}  // namespace ballast::paper
