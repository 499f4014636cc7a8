#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

namespace ballast {

// Reads a single-mode RCPSP/max instance of ProGen/max (.sch). Each arc becomes a start-to-start
// link, or a date if it touches the dummy source.
absl::StatusOr<v1::Problem> ReadProgenMax(Lines lines, const Limits& limits);

}  // namespace ballast
