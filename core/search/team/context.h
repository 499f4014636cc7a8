#pragma once

#include "core/base/deadline.h"
#include "core/search/scoring/candidate.h"
#include "core/search/scoring/scorer.h"
#include "core/search/team/reporter.h"
#include "core/search/traits.h"

namespace ballast {

struct BestRule;

// What the threads of one search share.
struct SearchContext {
  const SearchSettings& settings() const { return criteria.settings; }
  const Tuning& tuning() const { return traits.tuning(); }
  const Loss& loss() const { return criteria.loss; }

  const Traits& traits;  // In the modes of the first plan.
  const Criteria& criteria;
  Deadline deadline;
  Reporter& reporter;

  // Null if there is none. Its plans go with the flow of the first candidate, whose modes they
  // have.
  const BestRule* rule = nullptr;
  const Candidate* first_candidate = nullptr;
};

}  // namespace ballast
