#pragma once

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/formats/problem_file.h"

namespace ballast {

// Tells the benchmark formats apart, and reads `text`. Gives nothing if it resembles none.
absl::StatusOr<std::optional<ProblemFile>> ReadBenchmarkFile(std::string_view text,
                                                             const std::string& instance,
                                                             const Limits& limits);

// An error if an `instance` is chosen, for a file that holds only one.
absl::Status RefuseInstance(const std::string& instance);

}  // namespace ballast
