#pragma once

#include <set>
#include <string>

#include "ballast/v1/result.pb.h"
#include "core/api/result_conversion.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/replan/history.h"
#include "core/solver/solver.h"

namespace ballast {

// What a solve, an evaluation and a consultation have in common: a valid request in the engine's
// terms, and the way back from a solution to a result.
struct Brief {
  // `converted` and `plan` are of `stated` and `in_force`. `requested` have passed `CheckOptions`.
  Brief(const v1::Problem& stated, Problem converted, const v1::Plan& in_force, const Plan& plan,
        const v1::SolveOptions& requested);

  // Gives the search the plan's timetable, and freezes what is frozen there. That takes modes away,
  // so it returns the plan as it reads then.
  Plan Book(const v1::Problem& stated, const v1::Plan& in_force, Plan plan, const Limits& limits,
            Findings& findings);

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
  std::set<std::string> frozen;  // The ids of such work that has not started.
};

}  // namespace ballast
