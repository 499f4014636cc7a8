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
  int forecast_blocks = 0;               // For activities' ranges, criticality and drivers.
  double seconds = 0;                    // About, on one core of a recent server.
  double least_seconds_for_drivers = 0;  // One block of them.
  double bytes = 0;                      // About, for scenarios and their times.
};

// What the time to execute a plan depends on.
struct PlanSize {
  int rule_count = 0;
  double looks = 0;  // As `LooksToDispatch`. 0 for an order.
};

PlanSize SizeOf(const Plan& plan);

// Only simulation can certify a plan that dispatches, which puts limits on the risk and the plan.
inline constexpr double kLeastRiskToDispatch = 0.001;
inline constexpr double kMostLooksToDispatch = 2e7;

// About how long it takes to dispatch one scenario in floats.
double SecondsToDispatch(const Problem& problem, double looks);

Effort PlanEffort(const Problem& problem, PlanSize size, const AssessmentOptions& options);

// About how long it takes to draw one scenario.
double SecondsToDraw(const Problem& problem);

}  // namespace ballast
