#pragma once

#include <span>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"

namespace ballast {

struct ProvenBounds {
  Assessment::Bounds bounds;
  bool is_cut_short = false;  // Whether one is missing for want of time.
};

// Every bound whose proof holds for the problem, and for which there is time. The one that
// `options` asks for is tried even without the time, and `any_correlation` is always set.
ProvenBounds ProveBounds(const Problem& problem, std::span<const StartRule> rules,
                         const AssessmentOptions& options, const Deadline& deadline);

}  // namespace ballast
