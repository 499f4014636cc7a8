#pragma once

#include <optional>
#include <vector>

#include "core/plan/cover.h"
#include "core/search/scoring/score.h"
#include "core/search/tuning.h"

namespace ballast {

// Looks for the one width of all covers that suits an order. Wider covers lower the lag risk and
// lengthen the plan, so it widens them until they meet the target, and then halves the last step
// while that has something to gain.
class CoverSearch {
 public:
  explicit CoverSearch(const Tuning::Covers& tuning) : tuning_(tuning) {}

  // The covers to try next.
  std::vector<Cover> Covers(const Problem& problem) const;

  // Takes the score that they led to. False if the search is over.
  bool Advance(const Score& score);

 private:
  struct Trial {
    double width;  // In spreads.
    double cost;
  };

  double Width() const;

  const Tuning::Covers& tuning_;
  std::optional<Trial> too_narrow_;
  std::optional<Trial> enough_;
  size_t widenings_ = 0;
  int halvings_ = 0;
};

}  // namespace ballast
