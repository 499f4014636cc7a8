#pragma once

#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/execution_kernel.h"

namespace ballast {

// What happened when a plan was executed on independent scenarios, and what that proves. Durations
// are drawn a block at a time and not kept. `problem` and `plan` must outlive it.
class Certificate {
 public:
  struct BlockCount {
    int fewest;
    int most;
  };

  // Executes as many blocks as `deadline` allows, within `blocks`. Each block has a stream of
  // `sampler` to itself, so the figures do not depend on `threads`.
  Certificate(const Problem& problem, const Plan& plan, const Sampler& sampler, BlockCount blocks,
              int threads, const Deadline& deadline);

  int scenario_count() const { return static_cast<int>(makespans_.size()); }

  // A time that the makespan passes with a probability of at most `risk`, with 99.9% confidence.
  // Nothing if there were too few scenarios.
  std::optional<double> Bound(double risk) const;

  Assessment::LagRisk MeasureLagRisk() const;

  // Success is finishing by `promised` with no lag missed.
  Assessment::MakespanForecast ForecastMakespan(std::span<const double> probabilities,
                                                double promised) const;

  // The mean of the weighted sum of the times by which activities pass their due dates.
  double MeanTardiness() const {
    return std::accumulate(tardiness_.begin(), tardiness_.end(), 0.0) / scenario_count();
  }

  // Sets the activity's chances of meeting its due date, of missing a lag, and of outlasting its
  // units.
  void SetChances(int activity, Assessment::ActivityForecast& forecast) const;

 private:
  // What some of the scenarios showed, apart from their makespans and tardiness.
  struct Tally {
    explicit Tally(const Problem& problem);
    void Add(const Tally& other);

    MissCount misses;
    std::vector<float> makespans_with_miss;
    std::vector<int> misses_by_lag;
    std::vector<int> misses_by_activity;
    std::vector<int> overruns_by_activity;
    std::vector<int> on_time_by_activity;
  };

  // Executes the blocks that `next_block` hands out, until it hands out nothing.
  Tally ExecuteBlocks(Sampler sampler, const std::function<std::optional<int>()>& next_block);
  void Record(int block, const BlockOutput<double>& output, Tally& tally);
  int64_t CountUpTo(const std::vector<float>& makespans, double time) const;
  double Share(int64_t count) const { return static_cast<double>(count) / scenario_count(); }

  const Problem& problem_;
  const Plan& plan_;
  const Execution floors_;
  const double floor_;  // Of the makespan.
  std::vector<int> activities_due_;

  std::vector<float> makespans_;   // Above the floor, and in the end sorted, as are the tally's.
  std::vector<double> tardiness_;  // The sum of each block.
  Tally tally_;
};

}  // namespace ballast
