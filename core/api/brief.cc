#include "core/api/brief.h"

#include <utility>

#include "core/api/baseline.h"
#include "core/api/explanation.h"
#include "core/api/options_conversion.h"
#include "core/api/plan_conversion.h"
#include "core/api/shop_state.h"
#include "core/replan/freeze.h"

namespace ballast {

Brief::Brief(const v1::Problem& stated, Problem converted, const v1::Plan& in_force,
             const Plan& plan, const v1::SolveOptions& requested)
    : problem(std::move(converted)),
      history(HistoryUnder(in_force, plan, stated, problem)),
      options(WithDefaults(requested)),
      settings(ToSettings(options)),
      common_parts(CommonPartsOf(options, stated, problem, history)),
      echo(stated) {}

v1::Plan Brief::MessageOf(const Plan& plan) const {
  v1::Plan message = ToMessage(Thawed(problem, plan), problem);
  message.MergeFrom(common_parts);
  return message;
}

v1::Result Brief::ResultOf(const Solution& solution, const v1::SolveOptions& shown,
                           const Deadline& deadline) const {
  v1::Result result = ToResult(solution, problem, shown);
  const bool has_plan = solution.outcome == Solution::Outcome::kPlanFound;
  if (has_plan) {
    *result.mutable_plan() = MessageOf(solution.plan);
    Explain(problem, history, solution.plan, deadline, result);
  }
  echo.AddTo(result);
  if (has_plan) Remember(result);
  return result;
}

}  // namespace ballast
