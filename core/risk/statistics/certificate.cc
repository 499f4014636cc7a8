#include "core/risk/statistics/certificate.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/risk/rounding.h"
#include "core/risk/statistics/confidence.h"
#include "core/risk/statistics/quantile.h"

namespace ballast {

Certificate::Certificate(const Problem& problem, const Plan& plan, Sampler& sampler,
                         BlockCount blocks, const Deadline& deadline)
    : problem_(problem),
      plan_(plan),
      floors_(FloorsOf(problem, plan.rules)),
      floor_(floors_.Makespan()),
      misses_by_lag_(problem.lags().size()),
      misses_by_activity_(problem.activity_count()),
      on_time_by_activity_(problem.activity_count()) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (problem.activity(i).due) activities_due_.push_back(i);
  }
  RuleProgram<double> program(problem);
  program.Load(plan);

  Rows<float> durations(sampler.values_in_block());
  const bool keep_times = !activities_due_.empty();
  Rows<double> times(program.row_count() *
                     (keep_times ? kScenariosInBlock : program.widest_strip()));
  std::array<double, kScenariosInBlock> makespans;
  std::array<double, kScenariosInBlock> tardiness;
  std::array<double, kScenariosInBlock> misses_by_scenario;
  const BlockOutput<double> block{.times = times,
                                  .makespans = makespans,
                                  .keep_times = keep_times,
                                  .tardiness = tardiness,
                                  .misses_by_scenario = misses_by_scenario,
                                  .misses_by_lag = misses_by_lag_,
                                  .misses_by_activity = misses_by_activity_};
  makespans_.reserve(blocks.most * kScenariosInBlock);
  for (int done = 0; done < blocks.most && (done < blocks.fewest || !deadline.Expired()); ++done) {
    sampler.Draw(durations);
    misses_ += ExecuteBlock(program, durations, block);
    Record(block);
  }
  SortAscending(makespans_);
  SortAscending(makespans_with_miss_);
}

void Certificate::Record(const BlockOutput<double>& block) {
  for (int s = 0; s < kScenariosInBlock; ++s) {
    makespans_.push_back(static_cast<float>(std::max(0.0, block.makespans[s] - floor_)));
    if (block.misses_by_scenario[s] > 0) makespans_with_miss_.push_back(makespans_.back());
    tardiness_ += block.tardiness[s];
  }
  for (const int i : activities_due_) {
    const double due =
        WithRounding(problem_, problem_.activity(i).due.value_or(0), floors_.finishes[i]);
    const auto finishes =
        block.times.subspan(IndexOf(FinishOf(i)) * kScenariosInBlock, kScenariosInBlock);
    on_time_by_activity_[i] +=
        std::ranges::count_if(finishes, [&](double time) { return time <= due; });
  }
}

int64_t Certificate::CountUpTo(const std::vector<float>& makespans, double time) const {
  const double distance = WithRounding(problem_, time, floor_) - floor_;
  return std::upper_bound(makespans.begin(), makespans.end(), distance) - makespans.begin();
}

std::optional<double> Certificate::Bound(double risk) const {
  const std::optional<int> position = UpperBoundPosition(scenario_count(), risk);
  if (!position) return std::nullopt;
  const double distance = makespans_[*position];
  return floor_ + distance + SampledTimeError(problem_, plan_.rules, distance);
}

Assessment::LagRisk Certificate::MeasureLagRisk() const {
  const bool proven =
      misses_.scenarios == 0 && (plan_.keeps_every_lag || !problem_.has_missable_lags());
  Assessment::LagRisk risk{
      .estimate = Share(misses_.scenarios),
      .upper = proven ? 0 : UpperProbability(static_cast<int>(misses_.scenarios), scenario_count()),
      .expected_misses = Share(misses_.lags)};
  for (const int misses : misses_by_lag_) risk.by_lag.push_back(Share(misses));
  return risk;
}

Assessment::MakespanForecast Certificate::ForecastMakespan(std::span<const double> probabilities,
                                                           double promised) const {
  Assessment::MakespanForecast forecast;
  forecast.mean = std::accumulate(makespans_.begin(), makespans_.end(), 0.0) / scenario_count();
  double squares = 0;
  for (const double makespan : makespans_) {
    squares += (makespan - forecast.mean) * (makespan - forecast.mean);
  }
  forecast.stddev = std::sqrt(squares / scenario_count());
  forecast.mean += floor_;
  for (const double probability : probabilities) {
    forecast.quantiles.push_back({probability, floor_ + QuantileOfSorted(makespans_, probability)});
  }
  forecast.success_probability =
      Share(CountUpTo(makespans_, promised) - CountUpTo(makespans_with_miss_, promised));
  if (const std::optional<double> deadline = problem_.data().deadline) {
    forecast.deadline_probability = Share(CountUpTo(makespans_, *deadline));
  }
  return forecast;
}

void Certificate::SetChances(int activity, Assessment::ActivityForecast& forecast) const {
  forecast.lag_risk = Share(misses_by_activity_[activity]);
  if (problem_.activity(activity).due) {
    forecast.due_probability = Share(on_time_by_activity_[activity]);
  }
}

}  // namespace ballast
