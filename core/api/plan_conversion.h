#pragma once

#include "ballast/v1/plan.pb.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// kWarn ignores them too, with a warning for each.
enum class UnknownIds : uint8_t { kIgnore, kWarn, kRefuse };

// Converts the plan at `field`, reporting what is malformed. Whether it keeps a plan's promises is
// not judged here, and its rules stay in their order. If unknown ids are ignored, so are rules that
// the problem no longer bears out, and an activity without a usable mode gets its first.
Plan ToPlan(const v1::Plan& stated, const Problem& problem, UnknownIds unknown_ids,
            const Limits& limits, const FieldPath& field, Findings& findings);

// Whether `stated` orders some activities, but none of `problem`. `read` is what `ToPlan` made of
// it.
bool IsForeign(const v1::Plan& stated, const Plan& read, const Problem& problem);

v1::Plan ToMessage(const Plan& plan, const Problem& problem);
v1::Changeover ToMessage(const Changeover& changeover, const Problem& problem);

}  // namespace ballast
