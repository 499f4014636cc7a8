#include "core/search/scoring/scorer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/plan/timetable.h"
#include "core/risk/rounding.h"
#include "core/risk/statistics/quantile.h"

namespace ballast {
namespace {

double StandardError(double probability, double scenario_count) {
  return std::sqrt(probability * (1 - probability) / scenario_count);
}

int64_t LowEstimate(int64_t count) {
  return static_cast<int64_t>(std::max(0.0, count - 2 * std::sqrt(count)));
}

}  // namespace

Scorer::Scorer(const Problem& problem, const Criteria& criteria)
    : problem_(problem),
      criteria_(criteria),
      epoch_(EpochOf(problem)),
      misses_by_lag_(problem.lags().size()) {
  const std::optional<Scenarios>& deciding = criteria.scenarios.deciding();
  if (!deciding) return;
  simulator_.emplace(problem, DurationRows::kByOption);
  makespans_.resize(deciding->size());
  if (criteria.loss.has_due_dates()) tardiness_.resize(deciding->size());
  // The certificate's margin, on about four times as many scenarios, and this sample's own error.
  const double target = criteria.settings.lag_risk;
  aim_ = std::max(
      criteria_.tuning.least_aim * target,
      target - criteria_.tuning.aim_below_target * StandardError(target, deciding->size()));
}

std::optional<Scorer::Estimate> Scorer::Screen(
    const Plan& plan, const std::function<bool(const Score&)>& is_promising) {
  const std::optional<Scenarios>& sample = criteria_.scenarios.steering();
  if (!sample || !simulator_) {
    const Score exact = Exact(plan);
    if (is_promising && !is_promising(exact)) return std::nullopt;
    return Estimate{exact, exact, misses_by_lag_};
  }
  simulator_->Load(plan);
  std::ranges::fill(misses_by_lag_, 0);
  const int first_blocks = std::min(kScreeningBlocks, sample->block_count());
  MissCount misses =
      simulator_->Run(*sample, 0, first_blocks, {makespans_, tardiness_, misses_by_lag_});
  const Score screened = Summarise(plan, first_blocks * kScenariosInBlock,
                                   {LowEstimate(misses.scenarios), LowEstimate(misses.lags)});
  if (is_promising && !is_promising(screened)) return std::nullopt;

  misses += simulator_->Run(*sample, first_blocks, sample->block_count(), {makespans_, tardiness_});
  return Estimate{screened, Summarise(plan, sample->size(), misses), misses_by_lag_};
}

Score Scorer::QuickScore(const Plan& plan) {
  Score quick;
  Screen(plan, [&](const Score& screened) {
    quick = screened;
    return false;
  });
  return quick;
}

Score Scorer::Decide(const Plan& plan) {
  const std::optional<Scenarios>& sample = criteria_.scenarios.deciding();
  if (!sample || !simulator_) return Exact(plan);
  simulator_->Load(plan);
  const MissCount misses =
      simulator_->Run(*sample, 0, sample->block_count(), {makespans_, tardiness_});
  return Summarise(plan, sample->size(), misses);
}

Score Scorer::Exact(const Plan& plan) const {
  const Execution nominal = Execute(problem_, plan);
  const Loss& loss = criteria_.loss;
  const double tardiness = loss.has_due_dates() ? Tardiness(problem_, nominal) : 0;
  return WithPenalties(plan, loss.ScoreOf(nominal.Makespan(), tardiness));
}

Score Scorer::Summarise(const Plan& plan, int scenario_count, MissCount misses) const {
  const double makespan =
      epoch_ + SmoothQuantile(std::span(makespans_).first(scenario_count), criteria_.settings.risk);
  const double tardiness =
      tardiness_.empty()
          ? 0
          : std::reduce(tardiness_.begin(), tardiness_.begin() + scenario_count, 0.0);
  Score score = criteria_.loss.ScoreOf(makespan, tardiness / scenario_count);
  score.lag_risk = static_cast<double>(misses.scenarios) / scenario_count;
  score.expected_misses = static_cast<double>(misses.lags) / scenario_count;
  const double target = criteria_.settings.lag_risk;
  if (target > 0)
    score.surcharge += criteria_.tuning.lag_risk_surcharge * std::min(1.0, score.lag_risk / target);
  // No sample can show that a risk is 0.
  score.meets_target =
      plan.keeps_every_lag || target >= 1 || (target > 0 && score.lag_risk <= aim_);
  return WithPenalties(plan, score);
}

Score Scorer::WithPenalties(const Plan& plan, Score score) const {
  if (criteria_.change_penalty)
    score.surcharge += criteria_.change_penalty->Surcharge(problem_, plan);
  // Rules are derived to keep every lag at nominal durations, but a dispatcher may undo that. Such
  // a plan cannot be given, so it counts as missing more than any other could.
  if (const double miss = NeedsDispatcher(problem_, plan) ? NominalMiss(problem_, plan) : 0;
      miss > 0) {
    score.meets_target = false;
    score.expected_misses += static_cast<double>(problem_.lags().size()) +
                             problem_.activity_count() + miss / criteria_.loss.typical_duration();
  }
  return score;
}

}  // namespace ballast
