#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "ballast/v1/plan.pb.h"

namespace ballast::cli {

// Reads a file of up to 256 MiB, or standard input for "-". Errors are INVALID_ARGUMENT.
absl::StatusOr<std::string> ReadFile(const std::string& path);

// Reads the plan from the JSON of a Result, a Job or a Plan.
absl::StatusOr<v1::Plan> ReadPlan(const std::string& path);

// Finds out before a long search that `path` cannot be written, or is one of `others`.
absl::Status CheckOutputPath(const std::string& path, const std::vector<std::string>& others);

absl::Status WriteFile(const std::string& path, const std::string& content);

// The same status, with its message put under the file's name.
absl::Status InFile(const std::string& path, const absl::Status& status);

}  // namespace ballast::cli
