#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/limits.h"

namespace ballast {

struct ReadOptions {
  std::string instance;                   // Of a bundle: a name, or a position from 1.
  std::map<std::string, int> capacities;  // They add to, or replace, those in the file.
  Limits limits;
};

struct ProblemFile {
  v1::Problem problem;                // As the file states it: it has not been validated.
  std::vector<std::string> warnings;  // What was left out or assumed.
};

// Reads any format of docs/formats.md, telling which from the content. Fails with INVALID_ARGUMENT,
// naming the line or field and the cause.
absl::StatusOr<ProblemFile> ReadProblemFile(std::string_view bytes,
                                            const ReadOptions& options = {});

}  // namespace ballast
