#include "core/replan/replan.h"

#include <functional>

#include "core/replan/translation.h"
#include "core/replan/waivers.h"

namespace ballast {
namespace {

// Runs `answer` on the residual, and again after each conflict for which the past is to blame.
Solution AnswerForRest(const Problem& problem, const History& history, const Deadline& deadline,
                       const std::function<Solution(const Translation&)>& answer) {
  Waivers waivers(problem, history);
  while (true) {
    const Residual residual = ResidualOf(problem, history, waivers.waived());
    const Translation translation{problem, history, residual};
    Solution solution = answer(translation);
    if (solution.outcome == Solution::Outcome::kInfeasible &&
        waivers.WaiveOneOf(solution.conflict, residual, deadline)) {
      if (!deadline.Expired()) continue;
      solution = {.stop_reason =
                      deadline.Cancelled() ? StopReason::kCancelled : StopReason::kTimeLimit};
    }
    solution = translation.ToWhole(std::move(solution));
    std::vector<std::string>& warnings = solution.assessment.warnings;
    for (const auto& more : {waivers.Describe(), DescribeOverloads(problem, history)}) {
      warnings.insert(warnings.end(), more.begin(), more.end());
    }
    return solution;
  }
}

SolverObserver Translated(const SolverObserver& observer, const Translation& translation) {
  if (!observer) return {};
  return [&](Phase phase, SearchProgress progress) {
    if (progress.robust_makespan) *progress.robust_makespan += translation.residual.origin;
    Plan plan;
    if (progress.improved_plan != nullptr) {
      plan = translation.ToWhole(*progress.improved_plan);
      progress.improved_plan = &plan;
    }
    observer(phase, progress);
  };
}

}  // namespace

Solution SolveRest(const Problem& problem, const History& history, const SolverSettings& settings,
                   const Deadline& deadline, const SolverObserver& observer) {
  return AnswerForRest(problem, history, deadline, [&](const Translation& translation) {
    SolverSettings rest = settings;
    if (auto& plan = rest.search.start_from) plan = translation.ToResidual(*plan);
    return Solve(translation.residual.problem, rest, deadline, Translated(observer, translation));
  });
}

Solution EvaluateRest(const Problem& problem, const History& history, const Plan& plan,
                      const SolverSettings& settings, const Deadline& deadline) {
  return AnswerForRest(problem, history, deadline, [&](const Translation& translation) {
    return Evaluate(translation.residual.problem, translation.ToResidual(plan), settings, deadline);
  });
}

}  // namespace ballast
