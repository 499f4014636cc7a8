#pragma once

#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"
#include "core/solver/solver.h"

namespace ballast {

// The outcome, the figures and the warnings. `options` have their defaults.
v1::Result ToResult(const Solution& solution, const Problem& problem,
                    const v1::SolveOptions& options);

v1::Conflict ToMessage(const Conflict& conflict, const Problem& problem);
v1::Finding ToMessage(const Warning& warning);

// Of the lag at this position in `Problem::lags()`.
v1::LagReference ReferenceTo(const Problem& problem, int position);

// What a result repeats of its problem.
class ProblemEcho {
 public:
  explicit ProblemEcho(const v1::Problem& stated);

  void AddTo(v1::Result& result) const;

 private:
  v1::Result echo_;
};

}  // namespace ballast
