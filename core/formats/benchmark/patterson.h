#pragma once

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/formats/benchmark/number_rows.h"

namespace ballast {

// Reads an RCPSP instance in Patterson's format (.rcp), in which line breaks carry no meaning.
absl::StatusOr<v1::Problem> ReadPatterson(Lines lines, const Limits& limits);

}  // namespace ballast
