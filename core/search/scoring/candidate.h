#pragma once

#include <vector>

#include "core/plan/start_rules.h"
#include "core/search/flow/flow.h"

namespace ballast {

// A plan together with the decisions that it came from.
struct Candidate {
  // Derives the covers and the plan, in the modes of the deriver's problem. False if the flow
  // cannot hold with the lags.
  bool Complete(RuleDeriver& deriver) {
    EdgesOf(deriver.problem(), flow, plan.edges);
    return CompleteEdges(deriver);
  }

  // The same for the plan's edges as they are.
  bool CompleteEdges(RuleDeriver& deriver) {
    covers = wanted_covers;
    plan.priorities.clear();
    plan.choices = {};
    plan.turns = TurnsOf(deriver.problem(), flow);
    plan.modes = deriver.problem().Modes();
    return deriver.Derive(plan, covers);
  }

  Flow flow;
  std::vector<Cover> wanted_covers;

  // These follow from the above, and from the modes that the plan names.
  std::vector<Cover> covers;
  Plan plan;
};

}  // namespace ballast
