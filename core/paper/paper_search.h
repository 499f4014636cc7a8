#pragma once

#include <cstdint>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/search.h"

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

  // Whether a complete search supplies a first timetable when Algorithm 1 finds none. The paper has
  // no such step, so the experiments turn it off.
  bool seed_when_stuck = true;
};

// The robust local search of Fu, Lau, Varakantham and Xiao (JAIR 43, 2012), Algorithm 1. The
// problem has no plain conflict. With no limit of either kind it takes the paper's 1,000
// iterations. Each thread searches on its own, and the best plan of all is returned.
SearchResult SearchAsInPaper(const Problem& problem, const SearchSettings& settings,
                             const PaperSettings& paper, const Deadline& deadline,
                             const SearchListener& listener);

}  // namespace ballast
