#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace ballast {

// A time as a whole number of very small steps, so that proofs compare times exactly.
using Ticks = int64_t;

// time(to) >= time(from) + length.
struct TickArc {
  int from;
  int to;
  Ticks length;
  int label;  // The caller's name for it.
};

// The earliest times, none below 0, that satisfy a stack of difference constraints. Memory is
// linear in the arcs, and a new arc costs only as much as the times that it moves (Cotton and Maler
// 2006).
class DifferenceNetwork {
 public:
  explicit DifferenceNetwork(int node_count);

  // Adds `arc`, unless it would close a cycle of positive length: then only `cycle()` changes.
  bool Push(const TickArc& arc);

  // Removes all arcs but the first `count`.
  void Truncate(int count);

  int arc_count() const { return static_cast<int>(sources_.size()); }
  std::span<const Ticks> earliest() const { return earliest_; }

  // The cycle that made `Push` fail, in order, beginning with the refused arc.
  std::span<const TickArc> cycle() const { return cycle_; }

  // The length of the longest path from `source` to each node, or kNoPath.
  static constexpr Ticks kNoPath = INT64_MIN / 2;
  std::vector<Ticks> LongestPathsFrom(int source);

 private:
  // Offers to move `node` by `shift`. Returns whether that is the best offer yet.
  bool Offer(int node, Ticks shift);

  // Passes the offers along the arcs, largest first, ignoring shifts of `floor` or less. Returns
  // false as soon as one reaches `barrier`.
  bool Spread(Ticks floor, int barrier);

  void ClearOffers();

  std::vector<std::vector<TickArc>> arcs_from_;
  std::vector<int> sources_;  // Of the arcs, in the order of their pushes.
  std::vector<Ticks> earliest_;
  std::vector<TickArc> cycle_;

  std::vector<Ticks> shift_;  // kNoPath except for the nodes in `offered_`.
  std::vector<const TickArc*> cause_;
  std::vector<int> offered_;
  std::vector<std::pair<Ticks, int>> heap_;
};

}  // namespace ballast
