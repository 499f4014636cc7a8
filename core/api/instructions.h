#pragma once

#include <optional>

#include "ballast/v1/scheduler_service.pb.h"
#include "core/api/brief.h"
#include "core/live/live_plan.h"

namespace ballast {

// `plan` with a record of the choices and pauses that `answer` calls for, since the actual times of
// a later call cannot tell of them. Nothing if it has that already.
std::optional<v1::Plan> WithInstructions(const v1::Plan& plan, const Guidance& guidance,
                                         const v1::ConsultPlanResponse& answer, const Brief& brief);

}  // namespace ballast
