#include "core/risk/simulation/dispatched_block.h"

#include <algorithm>
#include <vector>

#include "core/plan/dispatch/dispatcher.h"
#include "core/risk/rounding.h"

namespace ballast {
namespace {

void CountIn(std::span<int> counts, int position) {
  if (!counts.empty()) ++counts[position];
}

// Returns how many lags, dates and availabilities the execution misses.
template <typename Real>
int CountMisses(const RuleProgram<Real>& program, const Execution& times,
                const BlockOutput<Real>& output) {
  const Problem& problem = program.problem();
  std::vector<int> late = times.overruns;
  for (const int i : late) CountIn(output.overruns_by_activity, i);
  for (const typename RuleProgram<Real>::Check& check : program.checks()) {
    const Lag& lag = problem.lags()[check.lag];
    const double rounding = program.dispatcher()->RoundingAt(times.time(lag.from));
    if (!IsMissed(problem, lag, times, rounding)) continue;
    CountIn(output.misses_by_lag, check.lag);
    late.push_back(check.late_activity);
  }
  std::ranges::sort(late);
  for (size_t k = 0; k < late.size(); ++k) {
    if (k == 0 || late[k] != late[k - 1]) CountIn(output.misses_by_activity, late[k]);
  }
  return static_cast<int>(late.size());
}

}  // namespace

template <typename Real>
MissCount DispatchBlock(const RuleProgram<Real>& program, std::span<const float> durations,
                        const BlockOutput<Real>& output) {
  MissCount total;
  for (int s = 0; s < std::min<int>(kScenariosInBlock, std::ssize(output.makespans)); ++s) {
    const Execution& times = program.dispatcher()->Run(&durations[s], kScenariosInBlock);
    output.makespans[s] = static_cast<Real>(times.Makespan());
    double tardiness = 0;
    for (const auto [row, due, weight] : program.dues()) {
      tardiness += weight * std::max(0.0, times.finishes[ActivityAt(row)] - due);
    }
    if (!output.tardiness.empty()) output.tardiness[s] = static_cast<Real>(tardiness);
    const int misses = program.problem().can_miss() ? CountMisses(program, times, output) : 0;
    if (!output.misses_by_scenario.empty())
      output.misses_by_scenario[s] = static_cast<Real>(misses);
    total += {misses > 0 ? 1 : 0, misses};
    for (int i = 0; output.keep_times && i < std::ssize(times.starts); ++i) {
      output.times[IndexOf(StartOf(i)) * kScenariosInBlock + s] =
          static_cast<Real>(times.starts[i]);
      output.times[IndexOf(FinishOf(i)) * kScenariosInBlock + s] =
          static_cast<Real>(times.finishes[i]);
    }
  }
  return total;
}

template MissCount DispatchBlock(const RuleProgram<float>&, std::span<const float>,
                                 const BlockOutput<float>&);
template MissCount DispatchBlock(const RuleProgram<double>&, std::span<const float>,
                                 const BlockOutput<double>&);

}  // namespace ballast
