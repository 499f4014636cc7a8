#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/limits.h"
#include "core/formats/number_rows.h"

namespace ballast {

bool IsPsplib(Lines lines);

// Reads a single-mode RCPSP instance of PSPLIB (.sm).
absl::StatusOr<v1::Problem> ReadPsplib(Lines lines, const Limits& limits);

}  // namespace ballast
