#include "core/search/scoring/scorer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/risk/rounding.h"
#include "core/risk/statistics/quantile.h"
#include "core/search/tuning.h"

namespace ballast {
namespace {

double StandardError(double probability, double scenario_count) {
  return std::sqrt(probability * (1 - probability) / scenario_count);
}

int64_t Hopeful(int64_t count) {
  return static_cast<int64_t>(std::max(0.0, count - 2 * std::sqrt(count)));
}

}  // namespace

Scorer::Scorer(const Problem& problem, const Yardstick& yardstick)
    : problem_(problem),
      yardstick_(yardstick),
      epoch_(EpochOf(problem)),
      misses_by_lag_(problem.lags().size()) {
  const std::optional<Scenarios>& deciding = yardstick.scenarios.deciding();
  if (!deciding) return;
  simulator_.emplace(problem, yardstick.scenarios.RowsFor(problem));
  makespans_.resize(deciding->size());
  if (yardstick.loss.has_due_dates()) tardiness_.resize(deciding->size());
  // The certificate's margin, on about four times as many scenarios, and this sample's own error.
  const double target = yardstick.settings.lag_risk;
  aim_ = std::max(
      0.0, target - kTuning.scoring.aim_below_target * StandardError(target, deciding->size()));
}

std::optional<Scorer::Estimate> Scorer::Screen(
    const Plan& plan, const std::function<bool(const Score&)>& is_promising) {
  const std::optional<Scenarios>& sample = yardstick_.scenarios.steering();
  if (!sample || !simulator_) {
    const Score exact = Exact(plan);
    if (is_promising && !is_promising(exact)) return std::nullopt;
    return Estimate{exact, exact, misses_by_lag_};
  }
  constexpr int kFew = kTuning.scoring.screening_blocks;
  simulator_->Load(plan);
  std::ranges::fill(misses_by_lag_, 0);
  MissCount misses = simulator_->Run(*sample, 0, kFew, {makespans_, tardiness_, misses_by_lag_});
  const Score screened = Summarise(plan, kFew * kScenariosInBlock,
                                   {Hopeful(misses.scenarios), Hopeful(misses.lags)}, 0);
  if (is_promising && !is_promising(screened)) return std::nullopt;

  misses += simulator_->Run(*sample, kFew, sample->block_count(), {makespans_, tardiness_});
  // Near the aim this sample may err either way, so it leaves the verdict to the larger one.
  const double allowance = kTuning.scoring.steering_leniency * StandardError(aim_, sample->size());
  return Estimate{screened, Summarise(plan, sample->size(), misses, allowance), misses_by_lag_};
}

Score Scorer::Glance(const Plan& plan) {
  Score glance;
  Screen(plan, [&](const Score& screened) {
    glance = screened;
    return false;
  });
  return glance;
}

Score Scorer::Decide(const Plan& plan) {
  const std::optional<Scenarios>& sample = yardstick_.scenarios.deciding();
  if (!sample || !simulator_) return Exact(plan);
  simulator_->Load(plan);
  const MissCount misses =
      simulator_->Run(*sample, 0, sample->block_count(), {makespans_, tardiness_});
  return Summarise(plan, sample->size(), misses, 0);
}

Score Scorer::Exact(const Plan& plan) const {
  const Execution nominal = Execute(problem_, plan, problem_.nominal_durations());
  const Loss& loss = yardstick_.loss;
  const double tardiness = loss.has_due_dates() ? Tardiness(problem_, nominal) : 0;
  return WithChangePenalty(plan, loss.ScoreOf(nominal.Makespan(), tardiness));
}

Score Scorer::Summarise(const Plan& plan, int scenario_count, MissCount misses,
                        double allowance) const {
  const double makespan = epoch_ + SmoothQuantile(std::span(makespans_).first(scenario_count),
                                                  yardstick_.settings.risk);
  const double tardiness =
      tardiness_.empty()
          ? 0
          : std::reduce(tardiness_.begin(), tardiness_.begin() + scenario_count, 0.0);
  Score score =
      WithChangePenalty(plan, yardstick_.loss.ScoreOf(makespan, tardiness / scenario_count));
  score.lag_risk = static_cast<double>(misses.scenarios) / scenario_count;
  score.expected_misses = static_cast<double>(misses.lags) / scenario_count;
  const double target = yardstick_.settings.lag_risk;
  if (target > 0)
    score.surcharge += kTuning.scoring.lag_risk_surcharge * std::min(1.0, score.lag_risk / target);
  // No sample can show that a risk is 0.
  score.meets_target =
      plan.keeps_every_lag || target >= 1 || (target > 0 && score.lag_risk <= aim_ + allowance);
  return score;
}

Score Scorer::WithChangePenalty(const Plan& plan, Score score) const {
  if (yardstick_.change_penalty) score.surcharge += yardstick_.change_penalty->Surcharge(plan);
  return score;
}

}  // namespace ballast
