#pragma once

#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"

namespace ballast {

// The order of the plan that a search starts from, and the price of departing from it. People have
// arranged their work around that order, so a change must earn its keep. Immutable.
class ChangePenalty {
 public:
  // `plan` keeps its promises for `problem`.
  ChangePenalty(const Problem& problem, const Plan& plan);

  // The share of its objective that a plan must gain to be preferred. It rises with the
  // count of modes and edges that go against the earlier plan, towards a ceiling so low that it
  // never stands in the way of a plan that is really better.
  double Surcharge(const Plan& plan) const;

 private:
  Execution earlier_;
  std::vector<int> modes_;
  double tolerance_;
};

}  // namespace ballast
