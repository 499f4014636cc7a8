#pragma once

#include <vector>

#include "core/model/problem.h"

namespace ballast {

// Correlations as sums: each activity's normal score is a mix of one of its own and of some that it
// shares with others, all independent.
struct ScoreMixes {
  struct Loading {
    int shared_score;
    float weight;
  };

  struct Mix {
    float own_weight = 1;
    std::vector<Loading> loadings;
  };

  int shared_count = 0;
  std::vector<Mix> by_activity;
};

// Each correlation has a shared score. Where many correlations tie few activities, one for each of
// those activities gives the same distribution with less work.
ScoreMixes MixScores(const Problem& problem);

}  // namespace ballast
