#pragma once

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"
#include "core/risk/effort.h"

namespace ballast {

// Certifies `plan` on fresh scenarios. Short of time it uses fewer, which widens its margins but
// keeps them true. A cancel shortens the work but still gives a certificate.
Assessment Assess(const Problem& problem, const Plan& plan, const AssessmentOptions& options,
                  const Deadline& deadline);

// About how long `Assess` takes in full for a plan of this size.
double AssessmentSeconds(const Problem& problem, PlanSize size, const AssessmentOptions& options);

}  // namespace ballast
