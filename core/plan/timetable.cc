#include "core/plan/timetable.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/plan/dispatch/dispatcher.h"

namespace ballast {
namespace {

// In a fixed sequence, each begins as soon as the last user has released the resource.
void AddChangeoverStarts(const Problem& problem, Execution& times) {
  times.changeover_starts.resize(problem.activity_count());
  if (!problem.uses(kChangeovers)) return;
  std::vector<int> by_start(problem.activity_count());
  std::iota(by_start.begin(), by_start.end(), 0);
  std::ranges::sort(by_start, {},
                    [&](int i) { return std::pair(times.starts[i], times.finishes[i]); });
  std::vector<int> last_users(problem.resource_count(), kOrigin);
  for (const int i : by_start) {
    for (const Claim& claim : problem.claims(i)) {
      const Edge edge =
          Succession(problem, claim.resource, std::exchange(last_users[claim.resource], i), i);
      std::optional<double>& start = times.changeover_starts[i];
      if (edge.delay > 0) start = std::min(start.value_or(kInfinity), times.time(edge.from()));
    }
  }
}

// To a dispatcher these are breaks, since an activity's calendar leaves them out.
void AddAbsences(const Problem& problem, Execution& times) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (problem.activity(i).on_break != OnBreak::kPause) continue;
    const Option& option = problem.model().options(i)[times.modes.empty() ? 0 : times.modes[i]];
    for (const Claim& claim : option.claims) {
      if (!problem.varies(claim.resource)) continue;
      const Availability& availability = problem.data().resources[claim.resource].availability;
      const double end = std::min(times.finishes[i], availability.LastTimeWith(claim.units, 0));
      for (const Availability::Spell& spell : availability.In({times.starts[i], end})) {
        if (spell.units < claim.units && spell.end - spell.start > Calendar::kSlack) {
          times.pauses.push_back({i, {spell.start, spell.end}});
        }
      }
    }
  }
}

std::vector<Execution::Pause> Joined(std::vector<Execution::Pause> pauses) {
  std::ranges::sort(pauses, {},
                    [](const auto& pause) { return std::pair(pause.activity, pause.span.start); });
  std::vector<Execution::Pause> joined;
  for (const auto& [activity, span] : pauses) {
    if (joined.empty() || joined.back().activity != activity ||
        joined.back().span.end + Calendar::kSlack < span.start) {
      joined.push_back({activity, span});
    }
    joined.back().span.end = std::max(joined.back().span.end, span.end);
  }
  return joined;
}

}  // namespace

Execution Execute(const Problem& problem, const Plan& plan, std::optional<double> padding) {
  const DurationSource source{.padding = padding};
  if (NeedsDispatcher(problem, plan)) return Dispatcher(problem, plan, source).Run();
  std::vector<double> durations(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i)
    durations[i] = source.UsualOf(problem.option(i));
  return Execute(problem, plan.rules, durations);
}

Execution TimetableOf(const Problem& problem, const Plan& plan) {
  Execution times = Execute(problem, plan);
  if (!plan.chooses()) {
    times.modes = problem.Modes();
    AddChangeoverStarts(problem, times);
  }
  if (problem.uses(kAvailability)) AddAbsences(problem, times);
  times.pauses = Joined(std::move(times.pauses));
  return times;
}

double NominalMiss(const Problem& problem, const Plan& plan) {
  if (!problem.can_miss()) return 0;
  const Execution times = Execute(problem, plan);
  double miss = 0;
  for (const int i : times.overruns) {
    if (!problem.activity(i).has_started()) miss += times.finishes[i] - times.starts[i];
  }
  for (const Lag& lag : problem.lags()) {
    if (IsMissed(problem, lag, times)) miss += Shortfall(problem, lag, times);
  }
  return miss;
}

}  // namespace ballast
