#pragma once

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/plan/search.h"

namespace ballast {

// `plan` without the hold-back rules that do no good, since a site has to follow each one. Such a
// rule is one that no edge, changeover, link or date asks for. It goes if the plan keeps its
// promises without it, and its proof of no lag risk if it has one, or else misses no more lags in
// simulation. Dropping a rule makes nothing later, unless a dispatcher executes the plan, so that
// keeps its rules.
//
// `problem` is in the plan's modes. The work is bounded, and the same for the same seed unless
// `deadline` cuts it short.
Plan WithoutIdleRules(const Problem& problem, Plan plan, const SearchSettings& settings,
                      const Deadline& deadline);

}  // namespace ballast
