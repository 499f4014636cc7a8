#include "core/search/scoring/cover_search.h"

#include <algorithm>
#include <numeric>

#include "core/base/infinity.h"
#include "core/search/tuning.h"

namespace ballast {

std::vector<Cover> CoverSearch::Covers(const Problem& problem) const {
  const double width = Width();
  return width < kInfinity ? WideCovers(problem, width) : FullCovers(problem);
}

bool CoverSearch::Advance(const Score& score) {
  constexpr Tuning::Covers kCovers = kTuning.covers;
  const Trial trial{Width(), score.cost()};
  (score.meets_target ? enough_ : too_narrow_) = trial;
  if (!enough_) return ++widenings_ < kCovers.widths.size();
  return too_narrow_ && halvings_++ < kCovers.most_halvings &&
         too_narrow_->cost < kCovers.notable_ratio * enough_->cost;
}

double CoverSearch::Width() const {
  if (!enough_ || !too_narrow_) return kTuning.covers.widths[widenings_];
  return std::midpoint(too_narrow_->width, std::min(enough_->width, kTuning.covers.nearly_full));
}

}  // namespace ballast
