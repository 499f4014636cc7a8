#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/problem.pb.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"

namespace ballast {

// In place of an id, it gives a capacity to each resource that a task table lists without one.
inline constexpr char kAnyResource[] = "*";

struct ReadOptions {
  std::string instance;                   // Of a bundle: a name, or a position from 1.
  std::map<std::string, int> capacities;  // They add to, or replace, those in the file.
  // For a task table: its columns' meanings by header, and the bytes of files with its settings.
  std::map<std::string, std::string> columns;
  std::vector<std::string_view> settings;
  Limits limits;
};

struct ProblemFile {
  v1::Problem problem;  // As the file states it: it has not been validated.
  Findings findings;    // What was left out or assumed.
};

// An error if `options` hold any that only a task table takes.
absl::Status RefuseTableOptions(const ReadOptions& options);

// Reads any format of docs/formats.md, telling which from the content. Fails with INVALID_ARGUMENT,
// naming the line or field and the cause.
absl::StatusOr<ProblemFile> ReadProblemFile(std::string_view bytes,
                                            const ReadOptions& options = {});

}  // namespace ballast
