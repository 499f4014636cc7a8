#include "core/live/outlook.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/check/plan_check.h"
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

// The executor's first instant, in an execution where no work that takes time comes to an end.
Dispatcher::Turn TurnOf(const Translation& parts, Plan left, const Execution& expected) {
  constexpr double kStallInHorizons = 1000;
  const Residual& residual = parts.residual;
  // It needs no moment of work on a break, and could foresee no end.
  ProblemData data = residual.problem.data();
  for (int i = 0; i < parts.whole.activity_count(); ++i) {
    if (!parts.history.IsRunning(i)) continue;
    Activity& running = data.activities[residual.positions[i]];
    if (running.calendar != kElapsed) running.calendar = parts.whole.activity(i).calendar;
  }
  for (StartRule& rule : left.rules) {
    if (rule.kind != StartRule::Kind::kKeepsLink) continue;
    const double allowed = rule.AllowedAt(residual.problem, expected.starts[rule.reference],
                                          expected.finishes[rule.reference],
                                          residual.problem.nominal_durations()[rule.activity]);
    rule = {rule.activity, rule.reference, StartRule::Kind::kAfterStart,
            std::max(0.0, allowed - expected.starts[rule.reference])};
  }
  const Problem problem(std::move(data));
  const double stall = kStallInHorizons * problem.horizon();
  const Dispatcher::Turn own = Dispatcher(problem, left, {.stall = stall}).FirstTurn();

  const bool is_now = residual.origin <= parts.history.now + parts.whole.instant();
  const double next = is_now ? own.next_event : 0;
  Dispatcher::Turn turn{.modes = parts.ToWhole(expected).modes,
                        .next_event = next < stall / 2 ? residual.origin + next : kInfinity};
  for (int i = 0; i < parts.whole.activity_count(); ++i) {
    const bool has_started = parts.history.HasStarted(i);
    auto& standing = turn.standings.emplace_back(has_started ? Dispatcher::Standing::kStarted
                                                             : Dispatcher::Standing::kWaits);
    if (!is_now || parts.history.HasFinished(i)) continue;
    standing = own.standings[residual.positions[i]];
    if (!has_started && standing != Dispatcher::Standing::kWaits && !own.modes.empty())
      turn.modes[i] = own.modes[residual.positions[i]];
  }
  return turn;
}

}  // namespace

std::optional<Outlook> OutlookOf(const Problem& problem, const History& history, const Plan& plan,
                                 const Deadline& deadline) {
  const UnlimitedRest rest(problem, history);
  const Translation& translation = rest.translation();
  Plan left = translation.ToResidual(plan);
  StepMeter meter(deadline);
  std::optional<Conflict> fault = CheckOrder(rest.problem(), left, meter);
  if (!fault && !meter.is_out_of_time()) fault = CheckRules(rest.problem(), left, meter);
  if (fault) return Outlook{.fault = translation.ToWhole(*std::move(fault))};
  if (meter.is_out_of_time()) return std::nullopt;
  const Execution expected = Execute(rest.problem(), left);
  Outlook outlook{.expected = translation.ToWhole(expected),
                  .vagueness = kVagueShareOfSpread * rest.LargestSpreadOfRunningWork()};
  if (plan.chooses() || problem.uses(kAvailability))
    outlook.turn = TurnOf(translation, std::move(left), expected);
  return outlook;
}

Solution SolveRestWithoutLimits(const Problem& problem, const History& history,
                                SolverSettings settings, const Deadline& deadline) {
  const UnlimitedRest rest(problem, history);
  settings.search.lag_risk = 1;
  const Translation& translation = rest.translation();
  return translation.ToWhole(Solve(rest.problem(), translation.ToResidual(settings), deadline));
}

}  // namespace ballast
