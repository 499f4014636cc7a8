#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/model/problem.h"
#include "core/replan/history.h"

namespace ballast {

// Checks `stated` and converts it, keeping the position of everything but modes: those that cannot
// be used are left out. So is work under way. Nothing if `findings` has an error.
std::optional<Problem> ToProblem(const v1::Problem& stated, const Limits& limits,
                                 Findings& findings);

// The same, but fails with INVALID_ARGUMENT, naming the fields and the causes.
absl::StatusOr<Problem> ToProblem(const v1::Problem& stated, const Limits& limits = {});

// How far the work of a valid problem has come.
History ToHistory(const v1::Problem& stated);

}  // namespace ballast
