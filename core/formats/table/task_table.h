#pragma once

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/formats/problem_file.h"

namespace ballast {

// The comma, semicolon or tab under which one of the first rows of `text` is a task table's header.
std::optional<char> FindTableSeparator(std::string_view text);

// Reads a task table, as docs/formats.md describes it. Errors name the row and the column.
absl::StatusOr<ProblemFile> ReadTaskTable(std::string_view text, char separator,
                                          const ReadOptions& options);

}  // namespace ballast
