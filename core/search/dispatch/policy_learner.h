#pragma once

#include <span>
#include <vector>

#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/simulator.h"
#include "core/search/dispatch/policy_space.h"
#include "core/search/team/worker.h"

namespace ballast {

// Descends through a `PolicySpace` by simultaneous perturbation (Spall, 1992).
//
// One change to a dispatcher's priorities helps in some scenarios and harms in others, so it takes
// thousands to tell whether it is good. Here each step shakes every coordinate at once, runs the
// plan and its mirror image on a few fresh scenarios, and moves a little towards the better. So
// every scenario tells something about every coordinate, and none is seen often enough to be
// fitted.
class PolicyLearner {
 public:
  static constexpr int kScenariosInStep = 2 * kScenariosDispatchedTogether;

  // `space` lies around a plan in the modes of `traits`. All must outlive it.
  PolicyLearner(Worker& worker, const Traits& traits, const PolicySpace& space,
                PolicySpace::Point start, double lag_risk_aim);

  // `progress` rises from 0 to 1.
  void Step(double progress);

  PolicySpace::Point& point() { return point_; }

 private:
  static constexpr int kSample = kScenariosDispatchedTogether;

  struct Trial {
    std::array<float, kSample> makespans{};
    std::array<float, kSample> tardiness{};
    MissCount misses;
  };

  std::span<const float> NextSample();
  void Run(float sign, std::span<const float> durations, Trial& trial);
  double Difference(const Trial& first, const Trial& second);

  const Tuning::Dispatch& tuning_;
  Random& random_;
  const Loss& loss_;
  const PolicySpace& space_;
  const double epoch_;
  const double lag_risk_aim_;
  const double tilt_;
  Sampler sampler_;
  Simulator simulator_;

  Rows<float> block_;
  int used_in_block_ = kScenariosInBlock;

  PolicySpace::Point point_;
  PolicySpace::Point shake_;
  PolicySpace::Point shaken_;
  Plan plan_;

  // Running means.
  int64_t steps_ = 0;
  double mean_square_difference_ = 0;
  double makespan_ = 0;
  double makespan_variance_ = 0;

  double miss_price_ = 0;  // As a share of the objective, for a lag risk of 1.
};

}  // namespace ballast
