#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// A problem in some modes, which is copied only if they are not its own. `stated` outlives it.
class ProblemInModes {
 public:
  ProblemInModes(const Problem& stated, const std::vector<int>& modes) : stated_(stated) {
    if (!modes.empty() && modes != stated.Modes()) copy_.emplace(stated.InModes(modes));
  }

  const Problem& operator*() const { return copy_ ? *copy_ : stated_; }
  const Problem* operator->() const { return &**this; }

 private:
  const Problem& stated_;
  std::optional<Problem> copy_;
};

}  // namespace ballast
