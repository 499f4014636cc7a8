#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace ballast {

// For each node of a graph, those that are sure to come no earlier, as a row of bits. Nodes are
// entered one by one, each with the set that is being gathered then. A set has room only for the
// last few thousand nodes entered and forgets the others, so time and memory are linear.
class FollowerSets {
 public:
  explicit FollowerSets(int node_count)
      : places_(node_count), gathered_(std::min<size_t>(node_count / kBits + 1, kMostWords)) {}

  // Forgets every node.
  void Reset() {
    std::ranges::fill(places_, kNotEntered);
    rows_.clear();
    count_ = 0;
  }

  // Begins to gather a set.
  void Begin() { std::ranges::fill(gathered_, 0); }

  bool Contains(int node) const {
    const size_t word = WordOf(node);
    return word < gathered_.size() && (gathered_[word] & BitOf(node)) != 0;
  }

  // Gathers a node and its followers, if it has been entered.
  void Gather(int node) {
    const size_t width = gathered_.size();
    const size_t word = WordOf(node);
    if (word >= width || Contains(node)) return;
    gathered_[word] |= BitOf(node);
    const size_t row = places_[node] * width;
    const size_t used = std::min(width - word, places_[node] / kBits + 1);
    for (size_t k = 0; k < used; ++k) gathered_[word + k] |= rows_[row + k];
  }

  // Makes what has been gathered the followers of `node`. `Begin` comes next.
  void Enter(int node) {
    places_[node] = count_++;
    rows_.insert(rows_.end(), gathered_.begin(), gathered_.end());
  }

 private:
  static constexpr size_t kBits = 64;
  static constexpr size_t kMostWords = 64;
  static constexpr size_t kNotEntered = std::numeric_limits<size_t>::max();

  // Words count back from the newest nodes. For a node that is not entered, it wraps far past them.
  size_t WordOf(int node) const { return count_ / kBits - places_[node] / kBits; }
  uint64_t BitOf(int node) const { return uint64_t{1} << places_[node] % kBits; }

  std::vector<size_t> places_;  // By node: how many were entered before it.
  std::vector<uint64_t> gathered_;
  std::vector<uint64_t> rows_;  // By place.
  size_t count_ = 0;
};

}  // namespace ballast
