#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "core/base/deadline.h"
#include "core/model/conflict.h"
#include "core/model/problem.h"
#include "core/paper/paper_search.h"
#include "core/plan/plan.h"
#include "core/plan/search.h"
#include "core/risk/assessment.h"
#include "core/search/tuning.h"

// What the engine does, from a valid problem to a certified answer.

namespace ballast {

struct SolverSettings {
  SearchSettings search;
  Assessment::Bound bound = Assessment::Bound::kSimulated;
  Tuning tuning;
  std::optional<PaperSettings> paper;  // If set, the paper's search runs instead of our own.
};

enum class Phase : uint8_t { kFindingPlan, kImproving, kExplaining, kCertifying };

// Called on each improvement and change of phase, and several times a second, by one thread at a
// time. It must return quickly.
using SolverObserver = std::function<void(Phase, const SearchProgress&)>;

// proto/ballast/v1/result.proto gives the meaning of each part.
struct Solution {
  enum class Outcome : uint8_t { kPlanFound, kInfeasible, kNoPlanFound, kPlanRejected };

  Outcome outcome = Outcome::kNoPlanFound;

  // With kPlanFound.
  Plan plan;
  Assessment assessment;
  double lower_bound = 0;
  std::optional<PlainRule> plain_rule;

  // With kInfeasible and kPlanRejected.
  Conflict conflict;

  std::optional<StopReason> stop_reason;  // Unset if no search ran.
  int64_t iterations = 0;
  StageCounts stages;
};

// Searches for a plan and certifies it, all before `deadline`. A cancel ends the search, and the
// best plan so far is still certified.
Solution Solve(const Problem& problem, const SolverSettings& settings, const Deadline& deadline,
               const SolverObserver& observer = {});

// Checks and certifies the caller's plan, whose rules may be in any order. If it has none, they are
// derived from its edges. The outcome is kNoPlanFound if `deadline` cuts a long check short.
Solution Evaluate(const Problem& stated, Plan plan, const SolverSettings& settings,
                  const Deadline& deadline);

// Certifies a plan that is known to be safe to follow, but may miss lags even at nominal durations.
// Its rules may be in any order.
Solution Forecast(const Problem& problem, Plan plan, const SolverSettings& settings,
                  const Deadline& deadline);

}  // namespace ballast
