#include "core/plan/plan.h"

#include <algorithm>

namespace ballast {
namespace {

using Kind = StartRule::Kind;

StartRule RuleAfter(Event event, int activity, double delay, int calendar) {
  return {activity, event.activity,
          event.end == End::kFinish ? Kind::kAfterFinish : Kind::kAfterStart, delay,
          delay > 0 ? calendar : kElapsed};
}

}  // namespace

double StartRule::AllowedAt(const Problem& problem, double start, double finish,
                            double duration) const {
  const Timing& timing = problem.timing();
  switch (kind) {
    case Kind::kAfterStart:
      return timing.After(start, delay, calendar);
    case Kind::kAfterFinish:
      return timing.After(finish, delay, calendar);
    case Kind::kWaitForFinish:
      return std::min(finish, timing.After(start, delay, calendar));
    case Kind::kKeepsLink:
      break;
  }
  const Lag& lag = problem.lags()[problem.MinLagOf(link)];
  return timing.AllowedBy(lag, lag.from.end == End::kStart ? start : finish, duration);
}

StartRule RuleFor(const Edge& edge) {
  return RuleAfter(edge.from(), edge.successor, edge.delay, edge.calendar);
}

StartRule RuleFor(const Lag& lag) {
  if (lag.is_forward()) return RuleAfter(lag.from, lag.to.activity, lag.gap, lag.calendar);
  return {.activity = lag.to.activity,
          .reference = lag.from.activity,
          .kind = Kind::kKeepsLink,
          .delay = 0,
          .link = lag.source};
}

Lag LagOf(const Problem& problem, const StartRule& rule) {
  if (rule.kind == Kind::kKeepsLink) return problem.lags()[problem.MinLagOf(rule.link)];
  return {.from = rule.awaited(),
          .to = StartOf(rule.activity),
          .gap = rule.kind == Kind::kWaitForFinish ? 0 : rule.delay,
          .calendar = rule.calendar};
}

std::vector<bool> PacedActivities(const Problem& problem) {
  std::vector<bool> is_paced(problem.activity_count());
  for (const Lag& lag : problem.lags()) {
    if (lag.is_foreseen && lag.to.end == End::kFinish) is_paced[lag.to.activity] = true;
  }
  return is_paced;
}

double Execution::Makespan() const { return finishes.empty() ? 0 : std::ranges::max(finishes); }

Execution Execute(const Problem& problem, std::span<const StartRule> rules,
                  std::span<const double> durations, std::span<const double> foreseen) {
  if (foreseen.empty()) foreseen = durations;
  const Timing& timing = problem.timing();
  Execution execution{std::vector<double>(durations.size()), std::vector<double>(durations.size())};
  const auto start = [&](int i, double allowed) {
    execution.starts[i] = timing.Start(i, allowed);
    execution.finishes[i] = timing.Finish(i, execution.starts[i], durations[i]);
  };
  for (int i = 0; i < std::ssize(durations); ++i) start(i, 0);
  for (const StartRule& rule : rules) {
    const double allowed =
        rule.AllowedAt(problem, execution.time(StartOf(rule.reference)),
                       execution.time(FinishOf(rule.reference)), foreseen[rule.activity]);
    if (allowed > execution.starts[rule.activity]) start(rule.activity, allowed);
  }
  return execution;
}

std::vector<int> RankingOf(const Problem& problem, const Plan& plan) {
  std::vector<int> ranking = plan.dispatches() ? plan.priorities : plan.turns;
  std::vector<bool> is_listed(problem.activity_count());
  for (const int i : ranking) is_listed[i] = true;
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (!is_listed[i]) ranking.push_back(i);
  }
  return ranking;
}

double Tardiness(const Problem& problem, const Execution& execution) {
  double sum = 0;
  for (int i = 0; i < problem.activity_count(); ++i) {
    const Activity& activity = problem.activity(i);
    const double lateness = activity.due ? execution.finishes[i] - *activity.due : 0;
    if (lateness > problem.instant()) sum += activity.weight * lateness;
  }
  return sum;
}

double Shortfall(const Problem& problem, const Lag& lag, const Execution& execution) {
  return problem.timing().Earliest(lag, execution.time(lag.from)) - execution.time(lag.to);
}

bool IsMissed(const Problem& problem, const Lag& lag, const Execution& execution,
              double allowance) {
  if (lag.to.end == End::kFinish) {
    const Option& option = problem.option(lag.to.activity);
    allowance += option.planning - option.nominal;  // The briefest work is planned as an instant.
  }
  return lag.is_missable() &&
         Shortfall(problem, lag, execution) > problem.model().tolerance().lateness + allowance;
}

}  // namespace ballast
