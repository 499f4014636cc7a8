#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "ballast/v1/result.pb.h"
#include "client/text/json_writer.h"

namespace ballast::cli {

// Reads a file of up to 256 MiB, or standard input for "-". Errors are INVALID_ARGUMENT.
absl::StatusOr<std::string> ReadFile(const std::string& path);

// Reads the JSON of a Result or a Job, which must hold a plan. A bare Plan gives a result that has
// nothing else.
absl::StatusOr<v1::Result> ReadResult(const std::string& path);

// Finds out before a long search that `path` cannot be written, or is one of `others`.
absl::Status CheckOutputPath(const std::string& path, const std::vector<std::string>& others);

// A file that is there already is replaced whole or not at all, if its folder can be written.
absl::Status WriteFile(const std::string& path, const std::string& content);

absl::Status WriteJsonFile(const std::string& path, const google::protobuf::Message& message,
                           ZeroFields zeros);

// The same status, with its message put under the file's name.
absl::Status InFile(const std::string& path, const absl::Status& status);

}  // namespace ballast::cli
