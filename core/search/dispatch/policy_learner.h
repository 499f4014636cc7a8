#pragma once

#include <cstdint>

#include "core/base/random.h"
#include "core/search/dispatch/policy_space.h"
#include "core/search/dispatch/trials.h"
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
  struct Lesson {
    Tuning::Descent descent;
    int scenarios;  // For each plan of a step, or 0 to learn the nominal one by heart.
    double steps;   // About how many there will be.
    double lag_risk_aim;
  };

  // The plans of `space` are in the modes of `problem`. All must outlive it.
  PolicyLearner(Worker& worker, const Problem& problem, const PolicySpace& space,
                const Lesson& lesson);

  // `progress` rises from 0 to 1.
  void Step(double progress);

  PolicySpace::Point& point() { return point_; }

  // Only in the nominal scenario: the best of the points that it has tried, and its cost.
  const PolicySpace::Point& best() const { return best_; }
  std::pair<int64_t, double> least_cost() const { return least_cost_; }

 private:
  void Run(float sign, Trials::Outcome& outcome);
  double Difference(const Trials::Outcome& first, const Trials::Outcome& second);

  const Tuning::Dispatch& tuning_;
  const Lesson lesson_;
  Random& random_;
  const Loss& loss_;
  const PolicySpace& space_;
  const double epoch_;
  const double tilt_;
  Trials trials_;

  PolicySpace::Point point_;
  PolicySpace::Point shake_;
  PolicySpace::Point shaken_;
  Plan plan_;
  PolicySpace::Point best_;
  std::pair<int64_t, double> least_cost_ = {std::numeric_limits<int64_t>::max(),
                                            0};  // Misses first.

  // Running means.
  int64_t steps_ = 0;
  double mean_square_difference_ = 0;
  double makespan_ = 0;
  double makespan_variance_ = 0;
  double miss_price_ = 0;  // As a share of the objective, for a lag risk of 1.
};

}  // namespace ballast
