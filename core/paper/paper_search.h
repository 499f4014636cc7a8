#pragma once

#include <cstdint>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/search/search.h"

namespace ballast {

// The variants of the paper's search. proto/ballast/v1/options.proto describes them.
struct PaperSettings {
  enum class Fitness : uint8_t { kSla, kGnla };
  enum class Chaining : uint8_t { kBasic, kFlexible, kFeedback };

  Fitness fitness = Fitness::kSla;
  Chaining chaining = Chaining::kFlexible;
  bool ordering_generation = false;
  bool extra_iterations = false;
  int ordering_samples = 100;
  double index_parameter = 0.6;
};

// The robust local search of Fu, Lau, Varakantham and Xiao (JAIR 43, 2012), Algorithm 1. The
// problem has no plain conflict. With no limit of either kind it takes the paper's 1,000
// iterations.
SearchResult SearchAsInPaper(const Problem& problem, const SearchSettings& settings,
                             const PaperSettings& paper, const Deadline& deadline,
                             const SearchObserver& observer);

}  // namespace ballast
