#pragma once

#include "core/base/deadline.h"
#include "core/search/scoring/scorer.h"
#include "core/search/team/reporter.h"
#include "core/search/traits.h"

namespace ballast {

// What the threads of one search share.
struct SearchContext {
  const SearchSettings& settings() const { return yardstick.settings; }
  const Loss& loss() const { return yardstick.loss; }

  const Traits& traits;  // For what is much the same in any modes.
  const Yardstick& yardstick;
  Deadline deadline;
  Reporter& reporter;
};

}  // namespace ballast
