#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast::paper {

// Every activity once, in the order in which the decoder gives them start times.
using ActivityList = std::vector<int>;

// The order that activity lists must respect, and the moves that keep it (section 5). It begins as
// the lags that keep one start from coming before another. Takes a bit for each pair of activities.
class Precedence {
 public:
  // Of a cycle of such lags, which ties starts together, some are left out.
  explicit Precedence(const Problem& problem);

  // Directly or through others.
  bool Precedes(int a, int b) const { return (followers_[a * words_ + b / 64] >> (b % 64)) & 1; }

  // Does nothing if the two are already ordered, either way.
  void Add(Edge edge);

  // The list that respects the order and otherwise stays close to `wish`.
  ActivityList Conform(std::span<const int> wish) const;

  ActivityList RandomList(Random& random) const;

  // Swaps two activities at random. It may find no two that can be swapped.
  void SwapTwo(ActivityList& list, Random& random) const;

  // Moves `activity` to a random earlier place, along with the predecessors that it would pass.
  void ShiftAhead(int activity, ActivityList& list, Random& random) const;

 private:
  void AddFollowers(int activity, int successor);

  int words_;
  std::vector<std::vector<int>> successors_;
  std::vector<uint64_t> followers_;  // For each activity, a row of `words_` words.
};

}  // namespace ballast::paper
