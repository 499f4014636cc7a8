#include "core/risk/effort.h"

#include <algorithm>
#include <cmath>

#include "core/risk/sampling/block.h"
#include "core/risk/sampling/event_rows.h"
#include "core/risk/sampling/score_mixes.h"
#include "core/risk/simulation/dispatch_table.h"
#include "core/risk/statistics/confidence.h"
#include "core/risk/statistics/drivers.h"
#include "core/risk/statistics/forecast.h"

namespace ballast {
namespace {

constexpr double kNanosecond = 1e-9;

// At the usual risk, the usual count puts the bound 0.015 standard deviations above the quantile.
// Large problems get fewer: their makespans spread less, and each scenario costs more.
constexpr double kUsualRisk = 0.1;
constexpr double kUsualScenarios = 1 << 17;
constexpr double kFewestScenarios = 1 << 14;
constexpr double kUsualSeconds = 0.04;
constexpr double kUsualSecondsToDispatch = 0.5;

// With no time left or after a cancel there are still this many, if they take no longer than this.
constexpr double kHurriedScenarios = 1 << 10;
constexpr double kHurriedSeconds = 0.08;

// So few cannot show that a lag risk of 7% is below 10%, so there are more where they are cheap.
constexpr double kUnnoticedSeconds = 0.02;

// At a tiny risk, this many scenarios should still pass the quantile, within these limits.
constexpr double kScenariosInTail = 200;
constexpr double kMostScenarios = 1 << 24;
constexpr double kMostSeconds = 5;

// The forecast keeps the times of this many pairs of an activity and a block, within limits.
constexpr int kForecastRows = 2048;
constexpr int kForecastRowsWithEvents = 8 * kForecastRows;
constexpr int kFewestForecastBlocks = 4;
constexpr int kMostForecastBlocks = 64;
constexpr int kMostDispatchedForecastBlocks = 8;
constexpr double kDispatchesToPrepare = 30;   // What checking the plan and making samplers cost.
constexpr double kDispatchesInAForecast = 2;  // What a scenario and its criticality cost.

double SecondsToDraw(const Distribution& time) {
  if (time.is_fixed()) return 0.1 * kNanosecond;
  const bool has_formula =
      !time.is_remainder() && (std::holds_alternative<Normal>(time.shape()) ||
                               std::holds_alternative<Lognormal>(time.shape()));
  return (has_formula ? 0.8 : 2) * kNanosecond;
}

double ScenariosToCertify(double risk, double seconds_each, bool is_dispatched) {
  const double fewest = std::min(
      kFewestScenarios, (is_dispatched ? kUsualSecondsToDispatch : kMostSeconds) / seconds_each);
  const double usual = std::clamp(kUsualSeconds / seconds_each, fewest, kUsualScenarios);
  const double most = std::clamp(kMostSeconds / seconds_each, usual, kMostScenarios);
  if (DrawsToCertify(risk) > most) return usual;  // More would be wasted.
  return std::clamp(std::max(usual * std::sqrt(kUsualRisk / risk), kScenariosInTail / risk), usual,
                    most);
}

double ScenariosInAHurry(double seconds_each) {
  return std::max(std::min(kHurriedScenarios, kHurriedSeconds / seconds_each),
                  std::min(kFewestScenarios, kUnnoticedSeconds / seconds_each));
}

int ForecastBlocks(int activity_count, int row_count, const AssessmentOptions& options) {
  const int wanted =
      std::clamp(std::min(kForecastRows / activity_count, kForecastRowsWithEvents / row_count),
                 kFewestForecastBlocks, kMostForecastBlocks);
  return static_cast<int>(
      std::clamp<double>(options.most_draws / kScenariosInBlock / row_count, 1, wanted));
}

}  // namespace

double SecondsToDraw(const Problem& problem) {
  double seconds = 0;
  for (const Activity& activity : problem.data().activities) {
    seconds += SecondsToDraw(activity.duration);
  }
  const EventRows layout(problem);
  for (int e = 0; e < std::ssize(problem.data().risk_events); ++e) {
    const RiskEvent& event = problem.data().risk_events[e];
    const auto reach = static_cast<double>(event.activities.size());
    seconds += layout.RowOf(e) ? SecondsToDraw(event.delay) + (0.7 + 0.1 * reach) * kNanosecond
                               : event.probability * (300 + 5 * reach) * kNanosecond;
  }
  const ScoreMixes mixes = MixScores(problem);
  seconds += 0.7 * kNanosecond * mixes.shared_count;
  for (const ScoreMixes::Mix& mix : mixes.by_activity) {
    seconds += 0.1 * kNanosecond * static_cast<double>(mix.loadings.size());
  }
  return seconds;
}

PlanSize SizeOf(const Problem& problem, const Plan& plan) {
  return {static_cast<int>(plan.rules.size()),
          NeedsDispatcher(problem, plan) ? SecondsToDispatch(problem, plan) : 0, plan.chooses()};
}

Effort PlanEffort(const Problem& problem, PlanSize size, const AssessmentOptions& options) {
  const auto [rule_count, to_dispatch, chooses] = size;
  const int count = problem.activity_count();
  const auto checks = std::ranges::count_if(problem.lags(), &Lag::is_missable);
  if (!(chooses ? problem.model().has_uncertainty() : problem.has_uncertainty())) {
    return {.seconds = 200 * kNanosecond * (count + rule_count + checks)};
  }

  const double cache_misses = 1 + std::min(count / 1000.0, 4.0);
  // The larger a project, the more working periods its times spread over.
  const double on_calendars = problem.uses(kCalendars) ? 2 * cache_misses * count : 0;
  const double to_execute =
      (cache_misses * (0.15 * count + 0.06 * rule_count + 0.2 * checks) + on_calendars) *
          kNanosecond +
      to_dispatch;
  const double to_certify = SecondsToDraw(problem) + to_execute + 8 * kNanosecond;
  double scenarios = ScenariosToCertify(options.risk, to_certify, to_dispatch > 0);
  if (problem.can_miss() && options.lag_risk_target > 0) {
    scenarios = std::max(scenarios,
                         ScenariosToCertify(options.lag_risk_target, to_certify, to_dispatch > 0));
  }

  scenarios = std::min(scenarios, options.most_draws);

  const int rows =
      EventRows(problem).row_count() + (chooses ? problem.model().option_count() - count : 0);
  Effort effort{.certificate_blocks = static_cast<int>(std::ceil(scenarios / kScenariosInBlock)),
                .forecast_blocks = ForecastBlocks(count, rows, options)};
  effort.fewest_certificate_blocks =
      std::clamp(static_cast<int>(ScenariosInAHurry(to_certify) / kScenariosInBlock), 1,
                 effort.certificate_blocks);
  if (to_dispatch > 0) {
    effort.fewest_certificate_blocks =
        std::max(effort.fewest_certificate_blocks,
                 static_cast<int>(std::ceil(DrawsToCertify(options.risk) / kScenariosInBlock)));
    effort.certificate_blocks =
        std::max(effort.certificate_blocks, effort.fewest_certificate_blocks);
    effort.forecast_blocks = std::min(effort.forecast_blocks, kMostDispatchedForecastBlocks);
  }
  const double to_find_drivers = std::min(count, kMostDrivers) * (to_execute + to_dispatch) / 2;
  effort.least_seconds_for_drivers = kScenariosInBlock * to_find_drivers;
  effort.driver_blocks =
      to_dispatch == 0
          ? effort.forecast_blocks
          : std::min(effort.forecast_blocks,
                     static_cast<int>(kUsualSecondsToDispatch / effort.least_seconds_for_drivers));
  const double to_forecast = 14 * kNanosecond * rows + kDispatchesInAForecast * to_dispatch;
  effort.least_seconds = kScenariosInBlock *
                             std::ceil(1.0 * effort.fewest_certificate_blocks / options.threads) *
                             to_certify +
                         (kFewestDispatched + kDispatchesToPrepare) * to_forecast;
  const double to_bound =
      (12000.0 * (count + std::ssize(problem.data().risk_events)) + 1000.0 * rule_count) *
      kNanosecond;
  effort.seconds = scenarios * to_certify +
                   effort.forecast_blocks * kScenariosInBlock * to_forecast +
                   effort.driver_blocks * effort.least_seconds_for_drivers + to_bound;
  // The certificate keeps two floats for each scenario. The forecast keeps its durations and times
  // in floats, and works on one block of times in doubles.
  effort.bytes =
      sizeof(float) *
      (2 * scenarios +
       kScenariosInBlock * (effort.forecast_blocks * (rows + 2.0 * count) + rows + 4.0 * count));
  return effort;
}

}  // namespace ballast
