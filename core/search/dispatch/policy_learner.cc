#include "core/search/dispatch/policy_learner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/risk/rounding.h"

namespace ballast {

PolicyLearner::PolicyLearner(Worker& worker, const Problem& problem, const PolicySpace& space,
                             const Lesson& lesson)
    : tuning_(worker.context().tuning().dispatch),
      lesson_(lesson),
      random_(worker.random()),
      loss_(worker.context().loss()),
      space_(space),
      epoch_(EpochOf(problem)),
      tilt_(tuning_.tilt * std::clamp(1.25 - 2.5 * worker.context().settings().risk, -1.0, 1.0)),
      trials_(problem,
              lesson.scenarios > 0 ? worker.context().criteria.scenarios.sampler() : nullptr,
              random_.Bits(), worker.context().tuning().rules.padding),
      shake_(space.scales().size()),
      shaken_(shake_.size()),
      plan_(space.skeleton()) {}

void PolicyLearner::Step(double progress) {
  const Tuning::Descent& descent = lesson_.descent;
  const int count = static_cast<int>(point_.size());

  // Each draw gives four shakes.
  const auto reach = static_cast<float>(descent.shake.At(progress));
  uint64_t bits = 0;
  for (int k = 0; k < count; ++k, bits >>= 16) {
    if (k % 4 == 0) bits = random_.Bits();
    shake_[k] =
        reach * space_.scales()[k] * static_cast<float>(static_cast<int16_t>(bits)) * 0x1p-15F;
  }
  trials_.Next(lesson_.scenarios);
  Trials::Outcome forth;
  Trials::Outcome back;
  Run(1, forth);
  Run(-1, back);
  ++steps_;
  const double difference = Difference(forth, back);
  mean_square_difference_ += (difference * difference - mean_square_difference_) /
                             static_cast<double>(std::min<int64_t>(steps_, tuning_.memory));
  if (difference == 0) return;

  const double stride =
      descent.stride *
      std::pow(tuning_.usual_steps / std::max(tuning_.fewest_steps, lesson_.steps), descent.haste);
  const double push = (1 - progress) * stride *
                      std::clamp(difference / std::sqrt(mean_square_difference_),
                                 -tuning_.most_push, tuning_.most_push);
  for (int k = 0; k < space_.first_switch(); ++k) point_[k] -= static_cast<float>(push) * shake_[k];
  const auto switch_push = static_cast<float>(tuning_.switch_strides * push);
  const auto firmest = static_cast<float>(tuning_.firmest_guard * reach);
  for (int k = space_.first_switch(); k < count; ++k) {
    // A switch that was the same in both trials had no part in their difference.
    if (std::abs(shake_[k]) < std::abs(point_[k])) continue;
    point_[k] = std::clamp(point_[k] - switch_push * shake_[k], -firmest, firmest);
  }
}

void PolicyLearner::Run(float sign, Trials::Outcome& outcome) {
  for (size_t k = 0; k < point_.size(); ++k) shaken_[k] = point_[k] + sign * shake_[k];
  space_.Realise(shaken_, plan_);
  trials_.Run(plan_, outcome);
  if (!trials_.is_nominal()) return;
  const std::pair cost(lesson_.lag_risk_aim < 1 ? outcome.misses.lags : 0,
                       outcome.MeanScore(loss_, epoch_).cost());
  if (cost >= least_cost_) return;
  least_cost_ = cost;
  best_ = shaken_;
}

// How much more the first costs. A few scenarios have no quantile to speak of, so the makespans are
// averaged, with more weight on those on its side of the mean.
double PolicyLearner::Difference(const Trials::Outcome& first, const Trials::Outcome& second) {
  const auto memory = static_cast<double>(std::min<int64_t>(steps_, tuning_.memory));
  const int count = first.count;
  const Score mean = first.MeanScore(loss_, epoch_);
  makespan_ += (mean.makespan - epoch_ - makespan_) / memory;
  double squares = 0;
  for (const float makespan : first.makespans()) squares += std::pow(makespan - makespan_, 2);
  makespan_variance_ += (squares / count - makespan_variance_) / memory;

  const double slope =
      makespan_variance_ > 0 && !trials_.is_nominal() ? tilt_ / std::sqrt(makespan_variance_) : 0;
  double excess = 0;
  for (int s = 0; s < count; ++s) {
    const double middle = (first.makespans()[s] + second.makespans()[s]) / 2;
    const double weight =
        std::exp(std::min(slope * (middle - makespan_), tuning_.most_tilted * std::abs(tilt_)));
    excess += weight * (first.makespans()[s] - second.makespans()[s]) / count;
  }
  const Score more = loss_.ScoreOf(epoch_ + std::max(0.0, makespan_ + excess), mean.tardiness);
  const Score less = loss_.ScoreOf(epoch_ + makespan_, second.MeanScore(loss_, epoch_).tardiness);

  const double lag_risk =
      static_cast<double>(first.misses.scenarios + second.misses.scenarios) / (2 * count);
  const double aim = trials_.is_nominal() ? std::floor(lesson_.lag_risk_aim) : lesson_.lag_risk_aim;
  miss_price_ = std::clamp(miss_price_ + tuning_.miss_price_rate * (lag_risk - aim), 0.0, 1.0);
  const double more_misses = static_cast<double>(first.misses.lags - second.misses.lags) / count;
  return more.cost() - less.cost() + miss_price_ * less.scale() * more_misses;
}

}  // namespace ballast
