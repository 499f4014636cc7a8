// What to do now, as a foreman reads it.

#pragma once

#include <string>

#include "ballast/v1/scheduler_service.pb.h"

namespace ballast {

// All of `answer` but its revised plan, for a terminal.
std::string NextStepsText(const v1::Problem& problem, const v1::ConsultPlanResponse& answer);

}  // namespace ballast
