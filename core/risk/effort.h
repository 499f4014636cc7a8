#pragma once

#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"

namespace ballast {

// How much simulation an assessment does if it has the time. The counts depend on the input alone,
// not on the machine, so that a seed reproduces a result.
struct Effort {
  int certificate_blocks = 0;
  int fewest_certificate_blocks = 1;     // Even without the time.
  int forecast_blocks = 0;               // For activities' ranges and criticality.
  int driver_blocks = 0;                 // Of those. None if even one would take too long.
  double seconds = 0;                    // About, on one core of a recent server.
  double least_seconds = 0;              // The same, in a hurry.
  double least_seconds_for_drivers = 0;  // One block of them.
  double bytes = 0;                      // About, for scenarios and their times.
};

// What the time to execute a plan depends on.
struct PlanSize {
  int rule_count = 0;
  double seconds_to_dispatch = 0;  // One scenario. 0 if it needs no dispatcher.
  bool chooses = false;
};

PlanSize SizeOf(const Problem& problem, const Plan& plan);

// Only simulation can certify what a dispatcher does, which puts a limit on the risk.
inline constexpr double kLeastRiskToDispatch = 0.001;

Effort PlanEffort(const Problem& problem, PlanSize size, const AssessmentOptions& options);

// About how long it takes to draw one scenario.
double SecondsToDraw(const Problem& problem);

}  // namespace ballast
