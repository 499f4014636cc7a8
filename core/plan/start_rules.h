#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// The durations that a set of start rules prepares for. It contains the planning duration.
struct Cover {
  double shortest;
  double longest;
};

// Turns a partial order into start rules that keep every lag while durations stay within their
// covers. This is the earliest execution of a dynamically controllable network (Morris 2014).
//
// Holds scratch memory, so keep one for each thread and reuse it.
class RuleDeriver {
 public:
  explicit RuleDeriver(const Problem& problem);

  // Writes the rules for `edges` to `rules`, in execution order. Where the lags leave no room for
  // `covers` (one for each activity), it narrows them in place. Returns false if the edges and lags
  // cannot hold together even at planning durations.
  bool Derive(std::span<const Edge> edges, std::span<Cover> covers, std::vector<StartRule>& rules);
};

// Covers of each activity's planning duration alone.
std::vector<Cover> NominalCovers(const Problem& problem);

// Covers that reach `deviations` standard deviations to either side, within the possible range.
std::vector<Cover> WideCovers(const Problem& problem, double deviations);

}  // namespace ballast
