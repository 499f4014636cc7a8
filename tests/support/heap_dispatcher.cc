#include "tests/support/heap_dispatcher.h"

#include <algorithm>
#include <functional>

namespace ballast {

HeapDispatcher::HeapDispatcher(const Problem& problem, const Plan& plan)
    : problem_(problem),
      plan_(plan),
      successors_(problem.activity_count()),
      predecessor_counts_(problem.activity_count()),
      free_(problem.resource_count()) {
  std::vector<int> ranks(problem.activity_count());
  for (int rank = 0; rank < problem.activity_count(); ++rank) ranks[plan.priorities[rank]] = rank;
  for (const StartRule& rule : plan.rules) {
    successors_[ranks[rule.reference]].push_back(ranks[rule.activity]);
    ++predecessor_counts_[ranks[rule.activity]];
  }
}

void HeapDispatcher::Run(const Scenarios& scenarios, std::span<float> makespans) {
  for (int s = 0; s < scenarios.size(); ++s) {
    makespans[s] = Execute(scenarios.rows(s / kScenariosInBlock), s % kScenariosInBlock);
  }
}

float HeapDispatcher::Execute(std::span<const float> block, int scenario) {
  unmet_ = predecessor_counts_;
  for (int r = 0; r < problem_.resource_count(); ++r) free_[r] = problem_.capacity(r);
  for (int rank = 0; rank < problem_.activity_count(); ++rank) {
    if (unmet_[rank] == 0) waiting_.push_back(rank);
  }
  for (float now = 0;;) {
    for (auto next = waiting_.begin(); next != waiting_.end();) {
      if (!Fits(*next)) {
        ++next;
        continue;
      }
      Take(*next, 1);
      const float duration = block[plan_.priorities[*next] * kScenariosInBlock + scenario];
      running_.emplace_back(now + duration, *next);
      std::ranges::push_heap(running_, std::greater());
      next = waiting_.erase(next);
      if (duration == 0) break;
    }
    if (running_.empty()) return now;
    for (now = running_.front().first; !running_.empty() && running_.front().first == now;) {
      std::ranges::pop_heap(running_, std::greater());
      const int ended = running_.back().second;
      running_.pop_back();
      Take(ended, -1);
      for (const int rank : successors_[ended]) {
        if (--unmet_[rank] == 0) waiting_.insert(std::ranges::lower_bound(waiting_, rank), rank);
      }
    }
  }
}

bool HeapDispatcher::Fits(int rank) const {
  return std::ranges::all_of(problem_.claims(plan_.priorities[rank]), [&](const Claim& claim) {
    return claim.units <= free_[claim.resource];
  });
}

void HeapDispatcher::Take(int rank, int sign) {
  for (const Claim& claim : problem_.claims(plan_.priorities[rank])) {
    free_[claim.resource] -= sign * claim.units;
  }
}

}  // namespace ballast
