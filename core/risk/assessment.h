#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/infinity.h"
#include "core/base/warning.h"
#include "core/model/calendar.h"

namespace ballast {

// Everything that a result says about a plan's risk. proto/ballast/v1/result.proto gives the
// meaning of each figure, and docs/risk.md the methods.
struct Assessment {
  struct Bounds {
    std::optional<double> simulated;
    std::optional<double> chernoff;
    std::optional<double> any_correlation;
    std::optional<double> sla;
    std::optional<double> gnla;
  };

  struct LagRisk {
    double estimate = 0;
    double upper = 0;
    double expected_misses = 0;
    std::vector<double> by_lag;  // One for each of `Problem::lags()`.
  };

  struct Quantile {
    double probability;
    double time;
  };

  struct MakespanForecast {
    double mean = 0;
    double stddev = 0;
    std::vector<Quantile> quantiles;
    double success_probability = 0;
    std::optional<double> deadline_probability;
  };

  struct TimeRange {
    double p10 = 0, p50 = 0, p80 = 0, p90 = 0;
  };

  struct ActivityForecast {
    double nominal_start = 0;
    double nominal_finish = 0;
    TimeRange start;
    TimeRange finish;
    double robust_finish = 0;
    double criticality = 0;
    std::optional<double> due_probability;
    double lag_risk = 0;
    double overrun_risk = 0;  // Of going on without its units.
    int mode = 0;
    std::optional<double> nominal_changeover_start;
    std::vector<Interval> nominal_pauses;
  };

  struct Driver {
    enum class Kind : uint8_t { kActivity, kRiskEvent };
    Kind kind;
    int index;
    double time_saved;
  };

  enum class Bound : uint8_t { kSimulated, kChernoff, kAnyCorrelation, kSla, kGnla };

  double robust_makespan = 0;
  Bound bound = Bound::kSimulated;  // Which of `bounds` that is.
  double nominal_makespan = 0;
  std::optional<double> expected_tardiness;
  int scenario_count = 0;  // Behind the certificate; 0 if nothing is uncertain.
  Bounds bounds;
  LagRisk lag_risk;
  MakespanForecast makespan;
  std::vector<ActivityForecast> activities;
  std::vector<Driver> drivers;
  Warnings warnings;
};

struct AssessmentOptions {
  double risk = 0.1;
  double lag_risk_target = 0.1;  // A small target needs more scenarios to be shown met.
  Assessment::Bound bound = Assessment::Bound::kSimulated;
  uint64_t seed = 0;              // Of scenarios that no search has seen.
  int threads = 1;                // They change no figure.
  double most_draws = kInfinity;  // As in `SearchSettings`.
};

}  // namespace ballast
