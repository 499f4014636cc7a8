#pragma once

#include <optional>
#include <span>

#include "core/plan/start_rules.h"
#include "core/search/flow/chainer.h"
#include "core/search/flow/rebuilder.h"
#include "core/search/scoring/scorer.h"
#include "core/search/team/context.h"
#include "core/search/traits.h"

namespace ballast {

// One thread's scratch memory. Only its modes last from one call to the next.
class Toolkit {
 public:
  explicit Toolkit(const SearchContext& context)
      : deadline_(context.deadline),
        traits_(context.traits),
        chainer_(traits_),
        rebuilder_(traits_, deadline_),
        scorer_(traits_.problem(), context.criteria) {}

  // The tools follow at the cost of the activities that change.
  void SetModes(std::span<const int> modes) {
    const Problem& problem = traits_.problem();
    for (const int i : traits_.contention().choosers()) {
      if (modes[i] == problem.mode(i)) continue;
      const bool could_take_time = problem.can_take_time(i);
      traits_.SetMode(i, modes[i]);
      scorer_.FollowMode(i);
      if (problem.can_take_time(i) != could_take_time) deriver_.reset();
    }
  }

  const Traits& traits() const { return traits_; }
  const Problem& problem() const { return traits_.problem(); }
  Chainer& chainer() { return chainer_; }
  Rebuilder& rebuilder() { return rebuilder_; }
  RuleDeriver& deriver() { return deriver_ ? *deriver_ : deriver_.emplace(problem(), deadline_); }
  Scorer& scorer() { return scorer_; }

 private:
  const Deadline deadline_;
  Traits traits_;
  Chainer chainer_;
  Rebuilder rebuilder_;
  std::optional<RuleDeriver> deriver_;
  Scorer scorer_;
};

}  // namespace ballast
