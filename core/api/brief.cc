#include "core/api/brief.h"

#include <string_view>
#include <utility>
#include <vector>

#include "core/api/baseline.h"
#include "core/api/explanation.h"
#include "core/api/options_conversion.h"
#include "core/api/plan_conversion.h"
#include "core/api/shop_state.h"
#include "core/findings/errors.h"
#include "core/replan/freeze.h"
#include "core/wording/lists.h"

namespace ballast {

Brief::Brief(const v1::Problem& stated, Problem converted, const v1::Plan& in_force,
             const Plan& plan, const v1::SolveOptions& requested)
    : problem(WithFamiliesOf(in_force, std::move(converted))),
      history(HistoryUnder(in_force, plan, stated, problem)),
      options(WithDefaults(requested)),
      settings(ToSettings(options)),
      common_parts(CommonPartsOf(options, stated, problem, history)),
      echo(stated) {
  std::set<std::string_view> marked;
  for (const v1::Baseline::Entry& entry : in_force.baseline().activities()) {
    if (entry.frozen()) marked.insert(entry.activity());
  }
  for (const v1::Activity& activity : stated.activities()) {
    if (!activity.has_actual_start() && marked.contains(activity.id()))
      frozen.insert(activity.id());
  }
}

Plan Brief::Book(const v1::Problem& stated, const v1::Plan& in_force, Plan plan,
                 const Limits& limits, Findings& findings) {
  std::vector<Booking>& bookings = settings.search.bookings;
  bookings = BookingsOf(in_force, stated, problem, history);
  std::set<std::string> lost = std::exchange(frozen, {});
  for (const Booking& booking : bookings) {
    if (booking.is_frozen) frozen.insert(lost.extract(problem.activity(booking.activity).id));
  }
  if (!lost.empty()) {
    Phrase moved =
        Phrase::Of("The frozen mode of ", ListWords(std::vector(lost.begin(), lost.end()), Quoted),
                   " can no longer be used, so another is.");
    moved.activities.assign(lost.begin(), lost.end());
    findings.Warn(v1::Finding::CODE_THAWED, moved);
  }
  if (frozen.empty()) return plan;
  problem = Frozen(problem, history, bookings);
  bookings = BookingsOf(in_force, stated, problem, history);
  return ToPlan(in_force, problem, UnknownIds::kIgnore, limits, "plan", findings);
}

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
  if (has_plan) Remember(result, frozen);
  return result;
}

}  // namespace ballast
