#pragma once

#include "ballast/v1/result.pb.h"
#include "core/api/result_conversion.h"
#include "core/replan/history.h"
#include "core/solver/solver.h"

namespace ballast {

// What a solve, an evaluation and a consultation have in common: a valid request in the engine's
// terms, and the way back from a solution to a result.
struct Brief {
  // `converted` and `plan` are of `stated` and `in_force`. `requested` have passed `CheckOptions`.
  Brief(const v1::Problem& stated, Problem converted, const v1::Plan& in_force, const Plan& plan,
        const v1::SolveOptions& requested);

  v1::Plan MessageOf(const Plan& plan) const;

  // All of the result but the search's timings and `changes`. It repeats `shown` as its options.
  v1::Result ResultOf(const Solution& solution, const v1::SolveOptions& shown,
                      const Deadline& deadline) const;

  Problem problem;
  History history;
  v1::SolveOptions options;  // With their defaults.
  SolverSettings settings;
  v1::Plan common_parts;
  ProblemEcho echo;
};

}  // namespace ballast
