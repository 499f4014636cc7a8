#pragma once

#include "absl/status/statusor.h"
#include "core/formats/problem_file.h"
#include "core/formats/sheet/choices.h"

namespace ballast {

// An error if the request has options that only a task table takes.
absl::Status RefuseTableOptions(const v1::ImportProblemRequest& request);

// Reads the request's content, if that is no planning file, and tells its format from its bytes.
// Fails with INVALID_ARGUMENT, naming the line or field and the cause.
absl::StatusOr<ProblemFile> ReadProblemFile(tables::Choices& choices);

// The same with no options.
absl::StatusOr<ProblemFile> ReadProblemFile(std::string bytes);

}  // namespace ballast
