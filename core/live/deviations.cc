#include "core/live/deviations.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/wording/lists.h"
#include "core/wording/wording.h"

namespace ballast {

Warnings DescribeWorkOutOfOrder(const Problem& problem, const History& history, const Plan& plan) {
  std::vector<StartRule> broken;
  for (const StartRule& rule : plan.rules) {
    const std::optional<double> start = history.activities[rule.activity].start;
    if (!start || rule.kind == StartRule::Kind::kKeepsLink) continue;
    const std::optional<double> awaited = history.TimeOf(rule.awaited());
    if (!awaited || *awaited > *start + problem.instant()) broken.push_back(rule);
  }
  if (broken.empty()) return {};
  const auto describe = [&](const StartRule& rule) {
    return absl::StrCat(NameOf(problem, rule.activity), " started before ",
                        NameOf(problem, rule.reference), " had ",
                        rule.awaited().end == End::kFinish ? "finished" : "started");
  };
  std::vector<int> early(broken.size());
  std::ranges::transform(broken, early.begin(), &StartRule::activity);
  return {{Warning::Code::kOffPlan,
           absl::StrCat("Work was done out of order: ", ListClauses(broken, describe), "."),
           IdsOf(problem, early)}};
}

Warnings DescribeComingMisses(const Problem& problem, const History& history,
                              const Outlook& outlook) {
  std::vector<int> missed;
  std::vector<int> late;
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    const Lag& lag = problem.lags()[k];
    if (!(history.TimeOf(lag.from) && history.TimeOf(lag.to)) &&
        IsMissed(problem, lag, outlook.expected, outlook.vagueness)) {
      missed.push_back(k);
      late.push_back(lag.from.activity);
    }
  }
  if (missed.empty()) return {};
  return {{Warning::Code::kLagAtRisk,
           absl::StrCat("If the rest takes its expected time, the plan misses ",
                        missed.size() == 1 ? "this: " : "these: ", ListLags(problem, missed), "."),
           IdsOf(problem, late)}};
}

}  // namespace ballast
