#include "core/exact/difference_network.h"

#include <algorithm>

namespace ballast {
namespace {

constexpr int kNoBarrier = -1;

constexpr auto kByShift = [](const auto& a, const auto& b) { return a.first < b.first; };

}  // namespace

DifferenceNetwork::DifferenceNetwork(int node_count)
    : arcs_from_(node_count),
      earliest_(node_count),
      shift_(node_count, kNoPath),
      cause_(node_count) {}

bool DifferenceNetwork::Push(const TickArc& arc) {
  const Ticks shift = earliest_[arc.from] + arc.length - earliest_[arc.to];
  if (shift > 0) {
    Offer(arc.to, shift);
    if (arc.from == arc.to || !Spread(0, arc.from)) {
      cycle_.clear();
      for (int i = arc.from; i != arc.to; i = cause_[i]->from) cycle_.push_back(*cause_[i]);
      cycle_.push_back(arc);
      std::ranges::reverse(cycle_);
      ClearOffers();
      return false;
    }
    for (const int i : offered_) earliest_[i] += shift_[i];
    ClearOffers();
  }
  arcs_from_[arc.from].push_back(arc);
  sources_.push_back(arc.from);
  return true;
}

void DifferenceNetwork::Truncate(int count) {
  if (count == arc_count()) return;
  for (; arc_count() > count; sources_.pop_back()) arcs_from_[sources_.back()].pop_back();
  // The old times still satisfy what is left, so they serve as potentials for finding the new ones.
  // A trail of old times would be quicker, but can grow to gigabytes.
  for (int i = 0; i < std::ssize(earliest_); ++i) Offer(i, -earliest_[i]);
  Spread(kNoPath, kNoBarrier);
  for (const int i : offered_) earliest_[i] += shift_[i];
  ClearOffers();
}

std::vector<Ticks> DifferenceNetwork::LongestPathsFrom(int source) {
  Offer(source, -earliest_[source]);
  Spread(kNoPath, kNoBarrier);
  std::vector<Ticks> lengths(earliest_.size(), kNoPath);
  for (const int i : offered_) lengths[i] = earliest_[i] + shift_[i];
  ClearOffers();
  return lengths;
}

bool DifferenceNetwork::Offer(int node, Ticks shift) {
  if (shift <= shift_[node]) return false;
  if (shift_[node] == kNoPath) offered_.push_back(node);
  shift_[node] = shift;
  heap_.emplace_back(shift, node);
  std::ranges::push_heap(heap_, kByShift);
  return true;
}

bool DifferenceNetwork::Spread(Ticks floor, int barrier) {
  while (!heap_.empty()) {
    std::ranges::pop_heap(heap_, kByShift);
    const auto [shift, node] = heap_.back();
    heap_.pop_back();
    if (shift < shift_[node]) continue;
    const Ticks time = earliest_[node] + shift;
    for (const TickArc& arc : arcs_from_[node]) {
      const Ticks onward = time + arc.length - earliest_[arc.to];
      if (onward <= floor || !Offer(arc.to, onward)) continue;
      cause_[arc.to] = &arc;
      if (arc.to == barrier) return false;
    }
  }
  return true;
}

void DifferenceNetwork::ClearOffers() {
  for (const int i : offered_) shift_[i] = kNoPath;
  offered_.clear();
  heap_.clear();
}

}  // namespace ballast
