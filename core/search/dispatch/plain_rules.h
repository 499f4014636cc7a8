#pragma once

#include <optional>

#include "core/base/deadline.h"
#include "core/plan/search.h"
#include "core/search/dispatch/rule_space.h"
#include "core/search/scoring/scorer.h"
#include "core/search/traits.h"

namespace ballast {

// The rule that a plant would settle on, after trying each of the usual ones for a while.
struct BestRule {
  RuleSpace space;
  PolicySpace::Point point;
  PlainRule figures;
};

// Nothing if there is no `RuleSpace`, or no time to try it. The work is bounded, and the same for
// the same seed unless `deadline` cuts it short.
std::optional<BestRule> FindBestRule(const Traits& traits, const Criteria& criteria,
                                     const Deadline& deadline);

}  // namespace ballast
