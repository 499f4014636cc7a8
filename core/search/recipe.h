#pragma once

#include <cstdint>
#include <vector>

#include "core/plan/search.h"
#include "core/search/traits.h"

namespace ballast {

// One method's turn at the workers' drafts.
struct Stage {
  Method method;
  double steps;  // What it would like, for each worker.
  double share;  // The most that it may take of the time and steps that the round has left.
  Tuning::Cooling cooling = {};
  bool begins_afresh = false;
  bool breaks_ties = false;
};

// The padding of the first round, in spreads, if there are lags or dates to leave room for. A
// larger problem has more cycles of lags to share the risk, and fewer steps on plans to mend them.
double FirstPadding(const Traits& traits);

// Whether a search that finds a dispatching rule ahead of its first plan should go on from that
// rule. The problem is then too large for a round that begins afresh to catch up.
bool LeadsByRule(const Traits& traits, Objective objective, bool may_dispatch);

// Whether a tuned rule may still beat the other stages of a search that it does not lead: where
// capacities vary, which they cannot see, or on a large project.
bool IsRuleWorthTuning(const Traits& traits);

// The share of a search that should go to guarding its order, if it may dispatch.
double GuardsShare(const Traits& traits);

// The stages of a round that begins afresh, from the crudest view of a plan to the most exact. The
// problem has contenders.
std::vector<Stage> ExploringStages(const Traits& traits, Objective objective);

// The stages that improve a good plan. Each begins from the best so far.
std::vector<Stage> RefiningStages(const Traits& traits, Objective objective);

// The stages that improve the other objective, as far as that costs nothing in the first. Each
// begins from the best plan so far.
std::vector<Stage> TieBreakingStages(const Traits& traits);

}  // namespace ballast
