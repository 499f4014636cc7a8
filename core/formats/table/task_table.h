#pragma once

#include "absl/status/statusor.h"
#include "core/formats/problem_file.h"
#include "core/formats/sheet/grid.h"

namespace ballast::tables {

// Reads a table of tasks or of operations, as docs/tables.md describes it. Errors name the row and
// the column.
absl::StatusOr<ProblemFile> ReadTaskTable(Grid grid, const Choices& choices);

}  // namespace ballast::tables
