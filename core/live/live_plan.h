#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/live/advice.h"
#include "core/live/outlook.h"
#include "core/model/problem_in_modes.h"
#include "core/solver/solver.h"

namespace ballast {

// proto/ballast/v1/scheduler_service.proto gives the meaning of each part, in ConsultPlanResponse.
struct Guidance {
  Advice advice;
  std::vector<int> modes;  // Those of the plan that the advice is from.
  std::vector<std::string> warnings;
  std::optional<Plan> revised_plan;
  std::optional<Conflict> conflict;
  std::optional<Solution> forecast;
};

// A plan at one moment of being carried out. Immutable.
class LivePlan {
 public:
  // `problem` outlives it. Running work may have outlasted its duration, and nothing about the plan
  // is trusted but its positions.
  LivePlan(const Problem& problem, History history, Plan plan);

  // If not, and no forecast is wanted, `Consult` neither searches nor simulates.
  bool needs_revision() const { return outlook_.fault.has_value(); }

  Guidance Consult(bool with_forecast, const SolverSettings& settings,
                   const Deadline& deadline) const;

 private:
  void Follow(const Problem& in_modes, const Plan& plan, const Outlook& outlook,
              Guidance& guidance) const;
  Solution Revise(SolverSettings settings, const Deadline& deadline,
                  std::vector<std::string>& warnings) const;

  const Problem& problem_;
  History history_;
  const Plan plan_;
  const ProblemInModes in_modes_;
  const std::vector<std::string> overruns_;  // Warnings.
  const Outlook outlook_;
};

}  // namespace ballast
