#include "core/live/outlook.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/check/plan_check.h"
#include "core/plan/dispatch/dispatcher.h"
#include "core/plan/timetable.h"
#include "core/replan/situation.h"
#include "core/replan/translation.h"

namespace ballast {
namespace {

// An expected finish recedes as work goes on, so a time that depends on it is never quite reached.
// It counts as reached within this share of the spread of running work.
constexpr double kVagueShareOfSpread = 0.01;

// Unlike a `Situation`, it leaves risk events out, as nominal durations do, and so needs no draws.
History WithTimeToGo(const Problem& problem, History history) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    std::optional<Distribution>& remaining = history.activities[i].remaining;
    if (!history.IsRunning(i) || remaining) continue;
    remaining = problem.activity(i).duration.RemainingAfter(TimeSpent(problem, history, i));
    if (!remaining || remaining->Max() == 0) remaining = NearlyDone(problem);
  }
  return history;
}

// The work that is left, with only the lags that waiting can still keep.
class UnlimitedRest {
 public:
  UnlimitedRest(const Problem& problem, const History& history)
      : history_(WithTimeToGo(problem, history)),
        residual_(ResidualOf(problem, history_, LimitsOf(problem, history))),
        translation_{problem, history_, residual_} {}
  UnlimitedRest(const UnlimitedRest&) = delete;
  UnlimitedRest& operator=(const UnlimitedRest&) = delete;

  const Problem& problem() const { return residual_.problem; }
  double moment() const { return residual_.moment; }
  const Translation& translation() const { return translation_; }

  double LargestSpreadOfRunningWork() const {
    double largest = 0;
    for (const Actuals& actuals : history_.activities) {
      if (actuals.remaining) largest = std::max(largest, actuals.remaining->Stddev());
    }
    return largest;
  }

 private:
  static std::vector<bool> LimitsOf(const Problem& problem, const History& history) {
    std::vector<bool> is_limit;
    for (const Lag& lag : problem.lags()) {
      is_limit.push_back(lag.is_missable() || history.HasStarted(lag.to.activity));
    }
    return is_limit;
  }

  const History history_;
  const Residual residual_;
  const Translation translation_;
};

}  // namespace

Outlook OutlookOf(const Problem& problem, const History& history, const Plan& plan) {
  const UnlimitedRest rest(problem, history);
  const Translation& translation = rest.translation();
  Plan left = translation.ToResidual(plan);
  StepMeter unlimited;
  std::optional<Conflict> fault = CheckOrder(rest.problem(), left, unlimited);
  if (!fault) fault = CheckRules(rest.problem(), left);
  if (fault) return {.fault = translation.ToWhole(*std::move(fault))};
  return {.expected = translation.ToWhole(Execute(rest.problem(), left)),
          .vagueness = kVagueShareOfSpread * rest.LargestSpreadOfRunningWork(),
          .moment = rest.moment() + Simultaneity(problem)};
}

Solution SolveRestWithoutLimits(const Problem& problem, const History& history,
                                SolverSettings settings, const Deadline& deadline) {
  const UnlimitedRest rest(problem, history);
  settings.search.lag_risk = 1;
  if (auto& plan = settings.search.start_from) plan = rest.translation().ToResidual(*plan);
  return rest.translation().ToWhole(Solve(rest.problem(), settings, deadline));
}

}  // namespace ballast
