#include "core/risk/statistics/forecast.h"

#include <algorithm>
#include <array>

#include "core/risk/rounding.h"
#include "core/risk/simulation/execution_kernel.h"
#include "core/risk/statistics/criticality.h"
#include "core/risk/statistics/quantile.h"

namespace ballast {
namespace {

// `distances` are above `floor`, and sorted.
Assessment::TimeRange RangeOf(std::span<const float> distances, double floor) {
  const auto at = [&](double probability) {
    return floor + QuantileOfSorted(distances, probability);
  };
  return {at(0.1), at(0.5), at(0.8), at(0.9)};
}

}  // namespace

std::vector<Assessment::ActivityForecast> ForecastNominally(const Problem& problem,
                                                            const Plan& plan) {
  const int count = problem.activity_count();
  const Execution nominal = Execute(problem, plan, problem.nominal_durations());
  std::vector<double> times(EventCount(count));
  for (int i = 0; i < count; ++i) {
    times[IndexOf(StartOf(i))] = nominal.starts[i];
    times[IndexOf(FinishOf(i))] = nominal.finishes[i];
  }
  std::vector<int> critical(count);
  CountCritical(problem, plan, times, std::array{nominal.Makespan()}, ComputedTimeError(problem),
                critical);

  std::vector<Assessment::ActivityForecast> forecasts(count);
  for (int i = 0; i < count; ++i) {
    const double start = nominal.starts[i];
    const double finish = nominal.finishes[i];
    forecasts[i] = {.nominal_start = start,
                    .nominal_finish = finish,
                    .start = {start, start, start, start},
                    .finish = {finish, finish, finish, finish},
                    .robust_finish = finish,
                    .criticality = static_cast<double>(critical[i])};
  }
  return forecasts;
}

std::vector<Assessment::ActivityForecast> ForecastActivities(const Problem& problem,
                                                             const Plan& plan,
                                                             const Scenarios& scenarios,
                                                             double risk,
                                                             const Deadline& deadline) {
  RuleProgram<double> program(problem);
  program.Load(plan);
  const Execution floors = FloorsOf(problem, plan.rules);
  Rows<double> times(program.row_count() * kScenariosInBlock);
  std::array<double, kScenariosInBlock> makespans;
  std::vector<std::vector<float>> samples(program.event_count());
  for (std::vector<float>& sample : samples) sample.reserve(scenarios.size());
  std::vector<int> critical(problem.activity_count());

  int blocks = 0;
  int walked = 0;
  do {
    ExecuteBlock(program, scenarios.rows(blocks),
                 {.times = times, .makespans = makespans, .keep_times = true});
    const double length = std::ranges::max(makespans) - EpochOf(problem);
    walked +=
        CountCritical(problem, plan, times, makespans,
                      2 * kFloatRounding * length + ComputedTimeError(problem), critical, deadline);
    for (int row = IndexOf(StartOf(0)); row < program.event_count(); ++row) {
      const double floor = (IsFinish(row) ? floors.finishes : floors.starts)[ActivityAt(row)];
      for (const double time :
           std::span(times).subspan(row * kScenariosInBlock, kScenariosInBlock)) {
        samples[row].push_back(static_cast<float>(std::max(0.0, time - floor)));
      }
    }
  } while (++blocks < scenarios.block_count() && !deadline.Expired());

  std::vector<Assessment::ActivityForecast> forecasts = ForecastNominally(problem, plan);
  for (std::vector<float>& sample : samples) SortAscending(sample);
  for (int i = 0; i < problem.activity_count(); ++i) {
    const std::vector<float>& finishes = samples[IndexOf(FinishOf(i))];
    forecasts[i].start = RangeOf(samples[IndexOf(StartOf(i))], floors.starts[i]);
    forecasts[i].finish = RangeOf(finishes, floors.finishes[i]);
    forecasts[i].robust_finish = floors.finishes[i] + QuantileOfSorted(finishes, 1 - risk);
    forecasts[i].criticality = static_cast<double>(critical[i]) / walked;
  }
  return forecasts;
}

}  // namespace ballast
