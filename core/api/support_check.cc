#include "core/api/support_check.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/risk/effort.h"

namespace ballast {

void CheckMethodFits(const Problem& problem, const v1::SolveOptions& options, Findings& findings) {
  if (options.method() != v1::METHOD_PAPER) return;
  std::vector<const char*> unknown;
  for (const auto& [is_used, name] : {
           std::pair(problem.uses(kCalendars), "calendars"),
           std::pair(problem.uses(kForeseenLinks), "foreseen links"),
           std::pair(!problem.Modes().empty(), "modes"),
           std::pair(problem.uses(kBudgets), "consumable resources"),
           std::pair(problem.uses(kAvailability), "availability"),
           std::pair(problem.uses(kHolds), "holds"),
           std::pair(problem.uses(kChangeovers), "changeovers"),
           std::pair(problem.uses(kRelativeRisks), "relative risk events"),
           std::pair(options.objective() == v1::OBJECTIVE_TARDINESS, "OBJECTIVE_TARDINESS"),
           std::pair(options.policy() == v1::POLICY_DISPATCH, "POLICY_DISPATCH"),
       }) {
    if (is_used) unknown.push_back(name);
  }
  if (unknown.empty()) return;
  findings.Error("options.method", absl::StrCat("METHOD_PAPER does not handle ",
                                                absl::StrJoin(unknown, ", "), "; use METHOD_AUTO"));
}

void CheckCanCertify(const Problem& problem, const Plan& plan, const v1::SolveOptions& options,
                     Findings& findings) {
  if (NeedsDispatcher(problem, plan) && options.has_risk() &&
      options.risk() < kLeastRiskToDispatch) {
    findings.Error("options.risk", absl::StrCat("must be at least ", kLeastRiskToDispatch,
                                                plan.dispatches() ? " for a plan that dispatches"
                                                                  : " where a capacity varies",
                                                ", which only simulation can certify"));
  }
}

}  // namespace ballast
