#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

namespace ballast {

bool IsPsplib(Lines lines);

// Reads an instance of PSPLIB or MMLIB, with one mode (.sm) or several (.mm).
absl::StatusOr<v1::Problem> ReadPsplib(Lines lines, const Limits& limits);

}  // namespace ballast
