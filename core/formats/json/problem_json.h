#pragma once

#include <string_view>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/formats/problem_file.h"

namespace ballast {

// Reads the JSON of a Problem, with a date in any usual spelling wherever a point in time is meant.
absl::StatusOr<ProblemFile> ReadProblemJson(std::string_view text, v1::DateOrder order,
                                            const Limits& limits);

}  // namespace ballast
