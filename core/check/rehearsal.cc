#include "core/check/rehearsal.h"

#include <algorithm>
#include <cmath>

#include "core/base/infinity.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;

double Allowed(const Problem& problem, const StartRule& rule, const Execution& times,
               double foreseen) {
  const Timing& timing = problem.timing();
  const auto after = [&](Event event) {
    const double time = times.time(event);
    return std::isinf(time) ? time : timing.After(time, rule.delay, rule.calendar);
  };
  const Event finish = FinishOf(rule.reference);
  if (rule.kind == Kind::kAfterFinish) return after(finish);
  if (rule.kind == Kind::kAfterStart) return after(StartOf(rule.reference));
  if (rule.kind == Kind::kWaitForFinish) {
    return std::min(times.time(finish), after(StartOf(rule.reference)));
  }
  const Lag& lag = problem.lags()[problem.MinLagOf(rule.link)];
  if (lag.to.end == End::kFinish && std::isinf(foreseen)) return 0;
  const double time = times.time(lag.from);
  return std::isinf(time) ? time : timing.AllowedBy(lag, time, foreseen);
}

}  // namespace

DurationRanges DurationRanges::Any(const Problem& problem) {
  DurationRanges ranges{.shortest = std::vector<double>(problem.activity_count())};
  for (int i = 0; i < problem.activity_count(); ++i) {
    ranges.longest.push_back(problem.can_take_time(i) ? kInfinity : 0);
  }
  return ranges;
}

DurationRanges DurationRanges::Possible(const Problem& problem) {
  DurationRanges ranges;
  for (int i = 0; i < problem.activity_count(); ++i) {
    ranges.shortest.push_back(problem.shortest_duration(i));
    ranges.longest.push_back(problem.longest_duration(i));
  }
  return ranges;
}

Execution Rehearse(const Problem& problem, std::span<const StartRule> rules,
                   std::span<const double> durations, std::span<const double> foreseen,
                   bool in_any_mode) {
  const Timing& timing = problem.timing();
  Execution times{std::vector<double>(durations.size()), std::vector<double>(durations.size())};
  const auto begin = [&](int i, double allowed) {
    const bool always_works =
        std::isinf(allowed) || (in_any_mode && problem.model().options(i).size() > 1);
    times.starts[i] = always_works ? allowed : timing.Start(i, allowed);
    times.finishes[i] = always_works || std::isinf(durations[i])
                            ? times.starts[i] + durations[i]
                            : timing.Finish(i, times.starts[i], durations[i]);
  };
  for (int i = 0; i < problem.activity_count(); ++i) begin(i, 0);
  for (const StartRule& rule : rules) {
    const double allowed = Allowed(problem, rule, times, foreseen[rule.activity]);
    if (allowed > times.starts[rule.activity]) begin(rule.activity, allowed);
  }
  return times;
}

double MissOf(const Problem& problem, const Lag& lag, double from, double to) {
  if (std::isinf(from)) return kInfinity;
  const Calendar* calendar = problem.timing().calendar(lag.calendar);
  if (calendar == nullptr) return from + lag.gap - to;
  return calendar->WorkBy(from) + lag.gap - calendar->WorkBy(to);
}

}  // namespace ballast
