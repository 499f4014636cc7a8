#pragma once

#include <span>
#include <vector>

#include "core/plan/plan.h"

namespace ballast {

// Some plans that dispatch, as the points of a space in which near points give like plans.
// Immutable.
class PolicySpace {
 public:
  using Point = std::vector<float>;

  virtual ~PolicySpace() = default;

  // A plan to pass to `Realise`.
  const Plan& skeleton() const { return skeleton_; }

  virtual Plan PlanAt(std::span<const float> point) const {
    Plan plan = skeleton_;
    Realise(point, plan);
    return plan;
  }

  // Makes `plan`, which is a plan of this space, run as that of `point`. Allocates nothing once
  // warm.
  virtual void Realise(std::span<const float> point, Plan& plan) const = 0;

  // For each coordinate, about how far it can move before the plan is much different.
  std::span<const float> scales() const { return scales_; }

  // Of the last coordinates, the switches, only the sign counts.
  int first_switch() const { return first_switch_; }

 protected:
  Plan skeleton_;
  std::vector<float> scales_;
  int first_switch_ = 0;
};

}  // namespace ballast
