#include "core/search/scoring/cover_search.h"

#include <algorithm>
#include <numeric>

#include "core/base/infinity.h"

namespace ballast {

std::vector<Cover> CoverSearch::Covers(const Problem& problem) const {
  const double width = Width();
  return width < kInfinity ? WideCovers(problem, width) : FullCovers(problem);
}

bool CoverSearch::Advance(const Score& score) {
  const Trial trial{Width(), score.cost()};
  (score.meets_target ? enough_ : too_narrow_) = trial;
  if (!enough_) return ++widenings_ < tuning_.widths.size();
  return too_narrow_ && halvings_++ < tuning_.most_halvings &&
         too_narrow_->cost < tuning_.notable_ratio * enough_->cost;
}

double CoverSearch::Width() const {
  if (!enough_ || !too_narrow_) return tuning_.widths[widenings_];
  return std::midpoint(too_narrow_->width, std::min(enough_->width, tuning_.nearly_full));
}

}  // namespace ballast
