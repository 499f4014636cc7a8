#pragma once

#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"

namespace ballast {

// A makespan that no plan can beat, even knowing the durations in advance. It is the longest path,
// or the time for a resource to do the work of some set of activities, plus the least that must
// come before and after that set.
//
// With uncertainty only forward lags count, since a plan may miss the others. Calendars only
// lengthen those, so they are left out, and with them the other lags. `problem` must
// outlive it, and its lags must be consistent.
class Relaxation {
 public:
  // The share of a resource that an activity keeps from the others of a load.
  struct Use {
    int activity;
    double share;
  };
  using Load = std::vector<Use>;

  // Chooses the loads that bind most at nominal durations. Short of time it chooses less well.
  Relaxation(const Problem& problem, const Deadline& deadline);

  double nominal_makespan() const { return nominal_makespan_; }

  // Appends the makespan of each scenario of a block, as `Sampler` draws it, counted from the
  // problem's epoch.
  void Evaluate(std::span<const float> durations, std::vector<float>& makespans) const;

  // How many steps that takes for each scenario.
  int work() const;

 private:
  const Problem& problem_;
  double epoch_;
  std::vector<Lag> lags_;  // Each forward lag comes after those that lead to it.
  std::vector<Load> loads_;
  double nominal_makespan_ = 0;
};

}  // namespace ballast
