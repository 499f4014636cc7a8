#include "core/risk/statistics/forecast.h"

#include <algorithm>
#include <array>

#include "core/risk/rounding.h"
#include "core/risk/simulation/execution_kernel.h"
#include "core/risk/statistics/criticality.h"
#include "core/risk/statistics/quantile.h"
#include "core/risk/statistics/realised_rules.h"

namespace ballast {
namespace {

// `distances` are above `floor`, and sorted.
Assessment::TimeRange RangeOf(std::span<const float> distances, double floor) {
  const auto at = [&](double probability) {
    return floor + QuantileOfSorted(distances, probability);
  };
  return {at(0.1), at(0.5), at(0.8), at(0.9)};
}

// The times of each event in some scenarios, and how often each activity was critical.
class Tally {
 public:
  // `tie` is the least by which times of the executions that are added can differ.
  Tally(const Problem& problem, const Plan& plan, double tie)
      : problem_(problem),
        plan_(plan),
        tie_(tie),
        floors_(FloorsOf(problem, plan)),
        samples_(EventCount(problem.activity_count())),
        critical_(problem.activity_count()) {
    if (NeedsDispatcher(problem, plan)) realised_.emplace(problem, plan, tie);
  }

  void AddTimes(std::span<const double> times, int width) {
    for (int row = IndexOf(StartOf(0)); row < std::ssize(samples_); ++row) {
      for (const double time : times.subspan(row * width, width)) {
        samples_[row].push_back(static_cast<float>(std::max(0.0, time - FloorOf(row))));
      }
    }
  }

  // For a plan that needs no dispatcher.
  void AddBlock(std::span<const double> times, std::span<const double> makespans,
                const Deadline& deadline) {
    AddTimes(times, kScenariosInBlock);
    const double length = std::ranges::max(makespans) - EpochOf(problem_);
    walked_ += CountCritical(problem_, plan_.rules, times, makespans,
                             2 * kFloatRounding * length + tie_, critical_, deadline);
  }

  void Add(const Execution& execution) {
    std::vector<double> times(samples_.size());
    for (int i = 0; i < problem_.activity_count(); ++i) {
      times[IndexOf(StartOf(i))] = execution.starts[i];
      times[IndexOf(FinishOf(i))] = execution.finishes[i];
    }
    AddTimes(times, 1);
    const std::span<const StartRule> rules = realised_ ? realised_->In(execution) : plan_.rules;
    walked_ += CountCritical(realised_ ? realised_->problem() : problem_, rules, times,
                             std::array{execution.Makespan()}, tie_, critical_);
  }

  double Criticality(int activity) const {
    return static_cast<double>(critical_[activity]) / walked_;
  }

  void WriteRanges(int activity, double risk, Assessment::ActivityForecast& forecast) {
    for (const auto& [event, range] : {std::pair(StartOf(activity), &forecast.start),
                                       std::pair(FinishOf(activity), &forecast.finish)}) {
      SortAscending(samples_[IndexOf(event)]);
      *range = RangeOf(samples_[IndexOf(event)], floors_.time(event));
    }
    forecast.robust_finish = floors_.finishes[activity] +
                             QuantileOfSorted(samples_[IndexOf(FinishOf(activity))], 1 - risk);
  }

 private:
  double FloorOf(int row) const {
    return (IsFinish(row) ? floors_.finishes : floors_.starts)[ActivityAt(row)];
  }

  const Problem& problem_;
  const Plan& plan_;
  const double tie_;
  const Execution floors_;
  std::optional<RealisedRules> realised_;
  std::vector<std::vector<float>> samples_;  // By event, above its floor.
  std::vector<int> critical_;
  int walked_ = 0;
};

void TallyInLanes(const Problem& problem, const Plan& plan, const Scenarios& scenarios,
                  const Deadline& deadline, Tally& tally) {
  RuleProgram<double> program(problem);
  program.Load(plan);
  Rows<double> times(program.row_count() * kScenariosInBlock);
  std::array<double, kScenariosInBlock> makespans;
  for (int block = 0; block < scenarios.block_count() && (block == 0 || !deadline.Expired());
       ++block) {
    ExecuteBlock(program, scenarios.rows(block),
                 {.times = times, .makespans = makespans, .keep_times = true});
    tally.AddBlock(times, makespans, deadline);
  }
}

void TallyByEvents(const Problem& problem, const Plan& plan, const Scenarios& scenarios,
                   const Deadline& deadline, Tally& tally) {
  Dispatcher dispatcher(problem, plan, SampledDurations(problem, RowsFor(plan)));
  for (int s = 0; s < scenarios.size() && (s < kFewestDispatched || !deadline.Expired()); ++s) {
    tally.Add(dispatcher.Run(&scenarios.rows(s / kScenariosInBlock)[s % kScenariosInBlock],
                             kScenariosInBlock));
  }
}

}  // namespace

std::vector<Assessment::ActivityForecast> ForecastNominally(const Problem& problem,
                                                            const Plan& plan,
                                                            const Execution& nominal) {
  Tally tally(problem, plan, ComputedTimeError(problem));
  tally.Add(nominal);
  std::vector<Assessment::ActivityForecast> forecasts(problem.activity_count());
  for (int i = 0; i < problem.activity_count(); ++i) {
    const double start = nominal.starts[i];
    const double finish = nominal.finishes[i];
    forecasts[i] = {.nominal_start = start,
                    .nominal_finish = finish,
                    .start = {start, start, start, start},
                    .finish = {finish, finish, finish, finish},
                    .robust_finish = finish,
                    .criticality = tally.Criticality(i),
                    .mode = nominal.modes.empty() ? 0 : nominal.modes[i],
                    .nominal_changeover_start = nominal.changeover_starts[i]};
  }
  for (const auto& [i, span] : nominal.pauses) forecasts[i].nominal_pauses.push_back(span);
  return forecasts;
}

void AddRanges(const Problem& problem, const Plan& plan, const Scenarios& scenarios, double risk,
               const Deadline& deadline, std::span<Assessment::ActivityForecast> forecasts) {
  const bool is_dispatched = NeedsDispatcher(problem, plan);
  const double length =
      std::ranges::max(forecasts, {}, &Assessment::ActivityForecast::nominal_finish)
          .nominal_finish -
      EpochOf(problem);
  Tally tally(problem, plan,
              ComputedTimeError(problem) + (is_dispatched ? 4 * kFloatRounding * length : 0));
  (is_dispatched ? TallyByEvents : TallyInLanes)(problem, plan, scenarios, deadline, tally);
  for (int i = 0; i < problem.activity_count(); ++i) {
    tally.WriteRanges(i, risk, forecasts[i]);
    forecasts[i].criticality = tally.Criticality(i);
  }
}

}  // namespace ballast
