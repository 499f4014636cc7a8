#include "tests/support/scalar_simulator.h"

#include <algorithm>
#include <utility>

namespace ballast {

ScalarSimulator::ScalarSimulator(const Problem& problem, std::span<const StartRule> rules,
                                 double tolerance)
    : problem_(problem),
      rules_(rules.begin(), rules.end()),
      tolerance_(tolerance),
      durations_(problem.activity_count()),
      execution_{durations_, durations_} {
  for (int k = 0; k < std::ssize(problem.lags()); ++k) {
    if (problem.lags()[k].is_missable()) missable_lags_.push_back(k);
  }
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (std::ranges::count(rules, i, &StartRule::activity) == 0) unruled_.push_back(i);
  }
}

MissCount ScalarSimulator::Run(const Scenarios& scenarios, std::span<float> makespans,
                               std::span<int> misses_by_lag) {
  MissCount total;
  for (int s = 0; s < scenarios.size(); ++s) {
    for (int i = 0; i < problem_.activity_count(); ++i) {
      durations_[i] = scenarios.durations(s / kScenariosInBlock, i)[s % kScenariosInBlock];
    }
    makespans[s] = static_cast<float>(Execute());
    const int misses = CountMisses(misses_by_lag);
    total += {.scenarios = misses > 0 ? 1 : 0, .lags = misses};
  }
  return total;
}

double ScalarSimulator::Execute() {
  const Timing& timing = problem_.timing();
  const auto start = [&](int i, double allowed) {
    execution_.starts[i] = timing.Start(i, allowed);
    execution_.finishes[i] = timing.Finish(i, execution_.starts[i], durations_[i]);
  };
  for (const int i : unruled_) start(i, 0);
  double allowed = 0;
  for (size_t k = 0; k < rules_.size(); ++k) {
    const StartRule& rule = rules_[k];
    allowed = std::max(allowed, rule.AllowedAt(problem_, execution_.time(StartOf(rule.reference)),
                                               execution_.time(FinishOf(rule.reference)),
                                               durations_[rule.activity]));
    if (k + 1 == rules_.size() || rules_[k + 1].activity != rule.activity) {
      start(rule.activity, std::exchange(allowed, 0));
    }
  }
  return execution_.Makespan();
}

int ScalarSimulator::CountMisses(std::span<int> misses_by_lag) const {
  int misses = 0;
  for (const int k : missable_lags_) {
    const Lag& lag = problem_.lags()[k];
    if (Shortfall(problem_, lag, execution_) <= tolerance_) continue;
    ++misses;
    if (!misses_by_lag.empty()) ++misses_by_lag[k];
  }
  return misses;
}

}  // namespace ballast
