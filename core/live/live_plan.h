#pragma once

#include <optional>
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
  Warnings warnings;
  std::optional<Solution> revision;  // It is its own forecast.
  std::optional<Conflict> conflict;
  std::optional<Solution> forecast;
};

// A plan at one moment of being carried out. Immutable.
class LivePlan {
 public:
  // `problem` outlives it. Running work may have outlasted its duration, and nothing about the plan
  // is trusted but its positions. `news` says what the plan has to be revised for even if it is
  // safe, such as "new work", or is null.
  LivePlan(const Problem& problem, History history, Plan plan, const char* news,
           const Deadline& deadline);

  // Whether there was time to check the plan. If not, it can be asked nothing else.
  bool is_checked() const { return outlook_.has_value(); }

  // If not, and no forecast is wanted, `Consult` neither searches nor simulates.
  bool needs_revision() const { return news_ != nullptr || outlook_.value().fault; }

  // Nothing if the plan is not safe, and `deadline` comes before a revision.
  std::optional<Guidance> Consult(bool with_forecast, const SolverSettings& settings,
                                  const Deadline& deadline) const;

 private:
  void Follow(const Problem& in_modes, const Plan& plan, const Outlook& outlook,
              Guidance& guidance) const;
  Solution Revise(SolverSettings settings, const Deadline& deadline, Warnings& warnings) const;

  const Problem& problem_;
  History history_;
  const Plan plan_;
  const ProblemInModes in_modes_;
  const Warnings overruns_;
  const char* const news_;
  const std::optional<Outlook> outlook_;
};

}  // namespace ballast
