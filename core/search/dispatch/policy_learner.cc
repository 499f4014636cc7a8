#include "core/search/dispatch/policy_learner.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/risk/rounding.h"

namespace ballast {
namespace {

double Mean(std::span<const float> values) {
  return std::reduce(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace

PolicyLearner::PolicyLearner(Worker& worker, const Traits& traits, const PolicySpace& space,
                             PolicySpace::Point start, double lag_risk_aim)
    : tuning_(traits.tuning().dispatch),
      random_(worker.random()),
      loss_(worker.context().loss()),
      space_(space),
      epoch_(EpochOf(traits.problem())),
      lag_risk_aim_(lag_risk_aim),
      tilt_(tuning_.tilt * std::clamp(1.25 - 2.5 * worker.context().settings().risk, -1.0, 1.0)),
      sampler_(traits.problem(), random_.Bits()),
      simulator_(traits.problem()),
      block_(sampler_.values_in_block()),
      point_(std::move(start)),
      shake_(point_.size()),
      shaken_(point_.size()),
      plan_(space.skeleton()) {}

void PolicyLearner::Step(double progress) {
  const double reach = tuning_.shake.At(progress);
  for (float& shake : shake_) shake = static_cast<float>(random_.Uniform(-reach, reach));
  const std::span<const float> durations = NextSample();
  Trial forth;
  Trial back;
  Run(1, durations, forth);
  Run(-1, durations, back);

  ++steps_;
  const double difference = Difference(forth, back);
  mean_square_difference_ += (difference * difference - mean_square_difference_) /
                             static_cast<double>(std::min<int64_t>(steps_, tuning_.memory));
  if (difference == 0) return;
  const double push = (1 - progress) * difference / std::sqrt(mean_square_difference_);
  const auto key_stride = static_cast<float>(tuning_.key_stride * push);
  const auto guard_stride = static_cast<float>(tuning_.guard_stride * push);
  const auto firmest = static_cast<float>(tuning_.firmest_guard * reach);
  for (int k = 0; k < space_.key_count(); ++k) point_[k] -= key_stride * shake_[k];
  for (int k = space_.key_count(); k < std::ssize(point_); ++k) {
    // A guard that was the same in both trials had no part in their difference.
    if (std::abs(shake_[k]) < std::abs(point_[k])) continue;
    point_[k] = std::clamp(point_[k] - guard_stride * shake_[k], -firmest, firmest);
  }
}

std::span<const float> PolicyLearner::NextSample() {
  if (used_in_block_ == kScenariosInBlock) {
    sampler_.Draw(block_);
    used_in_block_ = 0;
  }
  return std::span(block_).subspan(std::exchange(used_in_block_, used_in_block_ + kSample));
}

void PolicyLearner::Run(float sign, std::span<const float> durations, Trial& trial) {
  for (size_t k = 0; k < point_.size(); ++k) shaken_[k] = point_[k] + sign * shake_[k];
  space_.Realise(shaken_, plan_);
  simulator_.Load(plan_);
  trial.misses = simulator_.Run(durations, {trial.makespans, trial.tardiness});
}

// How much more the first costs. A few scenarios have no quantile to speak of, so the makespans are
// averaged, with more weight on those on its side of the mean.
double PolicyLearner::Difference(const Trial& first, const Trial& second) {
  const auto memory = static_cast<double>(std::min<int64_t>(steps_, tuning_.memory));
  makespan_ += (Mean(first.makespans) - makespan_) / memory;
  double squares = 0;
  for (const float makespan : first.makespans) squares += std::pow(makespan - makespan_, 2);
  makespan_variance_ += (squares / kSample - makespan_variance_) / memory;

  const double slope = makespan_variance_ > 0 ? tilt_ / std::sqrt(makespan_variance_) : 0;
  double excess = 0;
  for (int s = 0; s < kSample; ++s) {
    const double middle = (first.makespans[s] + second.makespans[s]) / 2;
    const double weight =
        std::exp(std::min(slope * (middle - makespan_), tuning_.most_tilted * std::abs(tilt_)));
    excess += weight * (first.makespans[s] - second.makespans[s]) / kSample;
  }
  const Score more =
      loss_.ScoreOf(epoch_ + std::max(0.0, makespan_ + excess), Mean(first.tardiness));
  const Score less = loss_.ScoreOf(epoch_ + makespan_, Mean(second.tardiness));

  const double lag_risk =
      static_cast<double>(first.misses.scenarios + second.misses.scenarios) / (2 * kSample);
  miss_price_ =
      std::clamp(miss_price_ + tuning_.miss_price_rate * (lag_risk - lag_risk_aim_), 0.0, 1.0);
  const double more_misses = static_cast<double>(first.misses.lags - second.misses.lags) / kSample;
  return more.cost() - less.cost() + miss_price_ * less.scale() * more_misses;
}

}  // namespace ballast
