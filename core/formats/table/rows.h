#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/limits.h"
#include "core/formats/table/columns.h"
#include "core/formats/table/csv.h"

// Finds a task table's header, and divides the rows by it.

namespace ballast {

struct Rows {
  std::vector<CsvRow> above;
  CsvRow header;
  std::vector<CsvRow> below;  // Without ruled lines and repeats of the header.
  int next_table = 0;         // The row at which another table begins, if one does.
};

// The separator under which one of the first rows of `text` is a task table's header.
std::optional<char> FindTableSeparator(std::string_view text, const GivenColumns& given);

// For text in which that finds none: an error that says why, if it seems meant as a task table.
absl::Status ExplainMissingHeader(std::string_view text, const GivenColumns& given);

// Whether `text` begins as only a table does: with a row of words, and then one as wide.
bool BeginsLikeTable(std::string_view text);

// `separator` is what `FindTableSeparator` found.
absl::StatusOr<Rows> ReadRows(std::string_view text, char separator, const GivenColumns& given,
                              const Limits& limits);

}  // namespace ballast
