#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/plan/plan.h"
#include "core/risk/sampling/scenarios.h"

namespace ballast {

// A dispatcher as one would write it without vectors: one scenario at a time, with a heap of
// finishes and no allocation. It knows only rules that wait for a finish with no delay.
class HeapDispatcher {
 public:
  // Both must outlive it.
  HeapDispatcher(const Problem& problem, const Plan& plan);

  void Run(const Scenarios& scenarios, std::span<float> makespans);

 private:
  float Execute(std::span<const float> block, int scenario);
  bool Fits(int rank) const;
  void Take(int rank, int sign);

  const Problem& problem_;
  const Plan& plan_;

  // Activities go by their ranks.
  std::vector<std::vector<int>> successors_;
  std::vector<int> predecessor_counts_;

  std::vector<int> unmet_;
  std::vector<int> free_;
  std::vector<int> waiting_;
  std::vector<std::pair<float, int>> running_;
};

}  // namespace ballast
