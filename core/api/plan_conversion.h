#pragma once

#include "ballast/v1/plan.pb.h"
#include "ballast/v1/problem.pb.h"
#include "core/api/findings.h"
#include "core/formats/limits.h"
#include "core/plan/plan.h"

namespace ballast {

enum class UnknownIds : uint8_t { kIgnore, kRefuse };

// Converts the plan at `field`, reporting what is malformed. Whether it keeps a plan's promises is
// not judged here, and its rules stay in their order.
Plan ToPlan(const v1::Plan& stated, const v1::Problem& problem, UnknownIds unknown_ids,
            const Limits& limits, const std::string& field, Findings& findings);

v1::Plan ToMessage(const Plan& plan, const Problem& problem);

}  // namespace ballast
