#pragma once

#include "core/model/problem.h"
#include "core/risk/assessment.h"

namespace ballast {

// How much simulation an assessment does if it has the time. The counts depend on the input alone,
// not on the machine, so that a seed reproduces a result.
struct Effort {
  int certificate_blocks = 0;
  int forecast_blocks = 0;  // For activities' ranges, criticality and drivers.
  double seconds = 0;       // About, on one core of a recent server.
};

Effort PlanEffort(const Problem& problem, int rule_count, const AssessmentOptions& options);

// About how long it takes to draw one scenario.
double SecondsToDraw(const Problem& problem);

}  // namespace ballast
