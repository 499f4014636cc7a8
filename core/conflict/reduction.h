#pragma once

#include "core/conflict/prover.h"
#include "core/exact/subproblem.h"

namespace ballast {

struct Reduction {
  // Activities with all their dates, links with both their sides, and resources. It has no
  // timetable.
  Subproblem conflict;

  // The same, less any dates and sides of links that play no part. It has no timetable either.
  Subproblem essence;

  // Whether dropping any one activity, link or resource of `conflict` is known to leave a
  // timetable.
  bool minimal = false;
};

// Drops whatever `part`, which has no timetable, can lose and still have none.
Reduction Reduce(Subproblem part, Prover& prover);

// The links that `part` has a side of, in rising order.
std::vector<int> LinksOf(const Problem& problem, const Subproblem& part);

}  // namespace ballast
