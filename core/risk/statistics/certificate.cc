#include "core/risk/statistics/certificate.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numeric>

#include "core/base/fork_join_pool.h"
#include "core/risk/rounding.h"
#include "core/risk/statistics/confidence.h"
#include "core/risk/statistics/quantile.h"

namespace ballast {

Certificate::Tally::Tally(const Problem& problem)
    : misses_by_lag(problem.lags().size()),
      misses_by_activity(problem.activity_count()),
      overruns_by_activity(problem.activity_count()),
      on_time_by_activity(problem.activity_count()) {}

void Certificate::Tally::Add(const Tally& other) {
  misses += other.misses;
  std::ranges::copy(other.makespans_with_miss, std::back_inserter(makespans_with_miss));
  for (const auto counts : {&Tally::misses_by_lag, &Tally::misses_by_activity,
                            &Tally::overruns_by_activity, &Tally::on_time_by_activity}) {
    std::ranges::transform(this->*counts, other.*counts, (this->*counts).begin(), std::plus());
  }
}

Certificate::Certificate(const Problem& problem, const Plan& plan, const Sampler& sampler,
                         BlockCount blocks, int threads, const Deadline& deadline)
    : problem_(problem),
      plan_(plan),
      floors_(FloorsOf(problem, plan)),
      floor_(floors_.Makespan()),
      makespans_(blocks.most * kScenariosInBlock),
      tardiness_(blocks.most),
      tally_(problem) {
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (problem.activity(i).due) activities_due_.push_back(i);
  }
  std::mutex mutex;
  int begun = 0;
  const auto next_block = [&]() -> std::optional<int> {
    const std::scoped_lock lock(mutex);
    if (begun == blocks.most || (begun >= blocks.fewest && deadline.Expired())) return std::nullopt;
    return begun++;
  };
  ForkJoinPool(std::min(threads, blocks.most)).Run([&](int /*index*/) {
    const Tally own = ExecuteBlocks(sampler, next_block);
    const std::scoped_lock lock(mutex);
    tally_.Add(own);
  });
  makespans_.resize(begun * kScenariosInBlock);
  SortAscending(makespans_);
  SortAscending(tally_.makespans_with_miss);
}

Certificate::Tally Certificate::ExecuteBlocks(
    Sampler sampler, const std::function<std::optional<int>()>& next_block) {
  Tally tally(problem_);
  RuleProgram<double> program(problem_, RowsFor(plan_));
  program.Load(plan_);
  Rows<float> durations(sampler.values_in_block());
  const bool keep_times = !activities_due_.empty();
  Rows<double> times(program.row_count() *
                     (keep_times ? kScenariosInBlock : program.widest_strip()));
  std::array<double, kScenariosInBlock> makespans;
  std::array<double, kScenariosInBlock> tardiness;
  std::array<double, kScenariosInBlock> misses_by_scenario;
  const BlockOutput<double> output{.times = times,
                                   .makespans = makespans,
                                   .keep_times = keep_times,
                                   .tardiness = tardiness,
                                   .misses_by_scenario = misses_by_scenario,
                                   .misses_by_lag = tally.misses_by_lag,
                                   .misses_by_activity = tally.misses_by_activity,
                                   .overruns_by_activity = tally.overruns_by_activity};
  while (const std::optional<int> block = next_block()) {
    sampler.Restart(*block);
    sampler.Draw(durations);
    tally.misses += ExecuteBlock(program, durations, output);
    Record(*block, output, tally);
  }
  return tally;
}

void Certificate::Record(int block, const BlockOutput<double>& output, Tally& tally) {
  for (int s = 0; s < kScenariosInBlock; ++s) {
    const auto makespan = static_cast<float>(std::max(0.0, output.makespans[s] - floor_));
    makespans_[block * kScenariosInBlock + s] = makespan;
    if (output.misses_by_scenario[s] > 0) tally.makespans_with_miss.push_back(makespan);
  }
  tardiness_[block] = std::accumulate(output.tardiness.begin(), output.tardiness.end(), 0.0);
  for (const int i : activities_due_) {
    const double due =
        WithRounding(problem_, problem_.activity(i).due.value_or(0), floors_.finishes[i]);
    const auto finishes =
        output.times.subspan(IndexOf(FinishOf(i)) * kScenariosInBlock, kScenariosInBlock);
    tally.on_time_by_activity[i] +=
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
  return floor_ + distance + SampledTimeError(problem_, plan_, distance);
}

Assessment::LagRisk Certificate::MeasureLagRisk() const {
  const bool proven =
      tally_.misses.scenarios == 0 && (plan_.keeps_every_lag || !problem_.can_miss());
  Assessment::LagRisk risk{
      .estimate = Share(tally_.misses.scenarios),
      .upper = proven
                   ? 0
                   : UpperProbability(static_cast<int>(tally_.misses.scenarios), scenario_count()),
      .expected_misses = Share(tally_.misses.lags)};
  for (const int misses : tally_.misses_by_lag) risk.by_lag.push_back(Share(misses));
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
      Share(CountUpTo(makespans_, promised) - CountUpTo(tally_.makespans_with_miss, promised));
  if (const std::optional<double> deadline = problem_.data().deadline) {
    forecast.deadline_probability = Share(CountUpTo(makespans_, *deadline));
  }
  return forecast;
}

void Certificate::SetChances(int activity, Assessment::ActivityForecast& forecast) const {
  forecast.lag_risk = Share(tally_.misses_by_activity[activity]);
  forecast.overrun_risk = Share(tally_.overruns_by_activity[activity]);
  if (problem_.activity(activity).due) {
    forecast.due_probability = Share(tally_.on_time_by_activity[activity]);
  }
}

}  // namespace ballast
