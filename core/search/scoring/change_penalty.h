#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/plan/search.h"
#include "core/search/tuning.h"

namespace ballast {

// The timetable that a search starts from, and the price of departing from it. People have arranged
// their work around it, so a change must earn its keep. Immutable.
class ChangePenalty {
 public:
  // The timetable is that of the settings' bookings, if they price moves. Otherwise it is that of
  // `plan`, which keeps its promises for `problem`, and the price only settles near ties.
  ChangePenalty(const Problem& problem, const Plan& plan, const SearchSettings& settings,
                const Tuning::Changes& tuning);

  // The share of its objective that a plan must gain to be preferred. It rises with the activities
  // that it gives another mode or puts behind later work. `problem` is in the plan's modes.
  double Surcharge(const Problem& problem, const Plan& plan) const;

 private:
  double Surcharge(std::span<const Edge> edges, std::span<const int> modes) const;

  Tuning::Changes tuning_;
  Execution earlier_;
  std::vector<double> prices_;  // Of moving each activity. Empty without bookings.
  double tolerance_;
};

}  // namespace ballast
