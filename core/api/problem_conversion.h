#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/limits.h"
#include "core/model/problem.h"
#include "core/replan/history.h"

namespace ballast {

// Checks `stated` and converts it, keeping every position. Work under way is left out. Fails with
// INVALID_ARGUMENT, naming the fields and the causes.
absl::StatusOr<Problem> ToProblem(const v1::Problem& stated, const Limits& limits = {});

// The work under way in a valid problem, or nothing if it has not begun.
std::optional<History> ToHistory(const v1::Problem& stated);

}  // namespace ballast
