#include "core/exact/overload_finder.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/exact/subproblem.h"

namespace ballast {

OverloadFinder::OverloadFinder(const TickModel& model)
    : model_(model),
      tenures_(model.tenures),
      has_handovers_(std::ranges::count(tenures_, End::kStart, &Tenure::end) > 0),
      by_start_(tenures_.size()),
      load_(model.capacities.size()) {
  std::iota(by_start_.begin(), by_start_.end(), 0);
}

template <typename Predicate>
void OverloadFinder::Release(Predicate leaves) {
  std::erase_if(running_, [&](int t) {
    if (!leaves(tenures_[t])) return false;
    for (const Claim& claim : tenures_[t].claims) load_[claim.resource] -= claim.units;
    return true;
  });
}

std::span<const int> OverloadFinder::Find(std::span<const Ticks> starts,
                                          std::span<const double> priorities) {
  SortByStart(starts);
  found_.clear();
  double bar = -1;  // Only activities above it can make a better set.
  Ticks now = 0;
  double highest = 0;
  for (const double priority : priorities) highest = std::max(highest, priority);
  for (const int t : by_start_) {
    const Tenure& next = tenures_[t];
    if (bar == highest) break;
    if (priorities[next.activity] <= bar) continue;
    if (starts[next.activity] > std::exchange(now, starts[next.activity])) {
      Release([&](const Tenure& held) { return starts[held.releaser] + held.reach <= now; });
    }
    running_.push_back(t);
    for (const Claim& claim : next.claims) load_[claim.resource] += claim.units;
    for (const Claim& claim : next.claims) {
      if (load_[claim.resource] <= model_.capacities[claim.resource]) continue;
      bar = Select(claim.resource, priorities).value_or(bar);
      Release([&](const Tenure& held) { return priorities[held.activity] <= bar; });
    }
  }
  Release([](const Tenure&) { return true; });
  return found_;
}

void OverloadFinder::SortByStart(std::span<const Ticks> starts) {
  // Insertion sort, until it proves to be the slower way.
  constexpr int kMovesPerTenure = 16;
  const auto start = [&](int t) { return starts[tenures_[t].activity]; };
  int64_t moves_left = kMovesPerTenure * std::ssize(by_start_);
  for (int k = 1; k < std::ssize(by_start_) && moves_left >= 0; ++k) {
    const int tenure = by_start_[k];
    int place = k;
    for (; place > 0 && start(by_start_[place - 1]) > start(tenure); --place) {
      by_start_[place] = by_start_[place - 1];
    }
    by_start_[place] = tenure;
    moves_left -= k - place;
  }
  if (moves_left < 0) std::ranges::stable_sort(by_start_, {}, start);
}

std::optional<double> OverloadFinder::Select(int resource, std::span<const double> priorities) {
  rivals_ = running_;
  int64_t excess = load_[resource] - model_.capacities[resource];
  if (has_handovers_) excess -= SettleHandovers(resource);
  if (excess <= 0) return std::nullopt;
  found_.swap(rivals_);
  std::ranges::sort(found_, {}, [&](int t) {
    return std::tuple(priorities[tenures_[t].activity], UnitsOf(tenures_[t].claims, resource), t);
  });
  std::erase_if(found_, [&](int t) {
    const int units = UnitsOf(tenures_[t].claims, resource);
    if (units >= excess) return false;
    excess -= units;
    return true;
  });
  return priorities[tenures_[found_.front()].activity];
}

int64_t OverloadFinder::SettleHandovers(int resource) {
  int64_t settled = 0;
  for (const int taker : running_) {
    const int64_t taken = UnitsOf(tenures_[taker].claims, resource);
    if (taken == 0) continue;
    const auto gives = [&](int t) { return tenures_[t].IsHandedTo(tenures_[taker].activity); };
    int64_t given = 0;
    for (const int t : rivals_) given += gives(t) ? UnitsOf(tenures_[t].claims, resource) : 0;
    std::erase_if(rivals_, [&](int t) { return given > taken ? t == taker : gives(t); });
    settled += std::min(given, taken);
  }
  return settled;
}

}  // namespace ballast
