#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/search.h"
#include "core/risk/sampling/scenarios.h"

namespace ballast {

// The scenarios on which a search compares plans. All plans and threads see the same ones, so that
// a small difference between two plans is not lost in noise. Each mode has durations of its own.
// Immutable.
class SearchScenarios {
 public:
  SearchScenarios(const Problem& problem, const SearchSettings& settings);

  // Both are unset without uncertainty. A search overfits the sample that it steers by, so a larger
  // one decides which plan is best.
  const std::optional<Scenarios>& steering() const { return steering_; }
  const std::optional<Scenarios>& deciding() const { return deciding_; }

  // Of both together.
  int size() const { return steering_ && deciding_ ? steering_->size() + deciding_->size() : 0; }

  // The row of a block that has each activity's durations, in the modes of `problem`.
  std::vector<int> RowsFor(const Problem& problem) const;

 private:
  void Draw(const Problem& problem, const SearchSettings& settings, bool has_missable_lags);

  std::vector<int> first_rows_;  // By activity.
  std::optional<Scenarios> steering_;
  std::optional<Scenarios> deciding_;
};

}  // namespace ballast
