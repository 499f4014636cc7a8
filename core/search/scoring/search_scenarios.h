#pragma once

#include <optional>

#include "core/model/problem.h"
#include "core/plan/search.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/sampling/scenarios.h"
#include "core/search/tuning.h"

namespace ballast {

// The scenarios on which a search compares plans. All plans and threads see the same ones, so that
// a small difference between two plans is not lost in noise. A block has a row for each option.
// Immutable.
class SearchScenarios {
 public:
  SearchScenarios(const Problem& stated, const SearchSettings& settings,
                  const Tuning::Scoring& tuning, const Deadline& deadline);

  // Both are unset without uncertainty. A search overfits the sample that it steers by, so a larger
  // one decides which plan is best.
  const std::optional<Scenarios>& steering() const { return steering_; }
  const std::optional<Scenarios>& deciding() const { return deciding_; }

  // A copy of it draws others in each of its streams. Null without uncertainty.
  const Sampler* sampler() const { return sampler_ ? &*sampler_ : nullptr; }

  // Of both together.
  int size() const { return steering_ && deciding_ ? steering_->size() + deciding_->size() : 0; }

 private:
  std::optional<Sampler> sampler_;
  std::optional<Scenarios> steering_;
  std::optional<Scenarios> deciding_;
};

}  // namespace ballast
