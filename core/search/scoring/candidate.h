#pragma once

#include <vector>

#include "core/plan/start_rules.h"
#include "core/search/flow/flow.h"
#include "core/search/traits.h"

namespace ballast {

// A plan together with the decisions that it came from.
struct Candidate {
  // Derives the covers and the plan. False if the flow cannot hold with the lags.
  bool Complete(RuleDeriver& deriver) {
    EdgesOf(traits->problem(), flow, plan.edges);
    return CompleteEdges(deriver);
  }

  // The same for the plan's edges as they are.
  bool CompleteEdges(RuleDeriver& deriver) {
    covers = wanted_covers;
    plan.priorities.clear();
    plan.modes = traits->problem().Modes();
    return deriver.Derive(plan, covers);
  }

  SharedTraits traits;  // Which say what the modes are.
  Flow flow;
  std::vector<Cover> wanted_covers;

  // These follow from the above.
  std::vector<Cover> covers;
  Plan plan;
};

}  // namespace ballast
