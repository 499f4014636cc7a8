// Finds a table in a file, whatever it is a table of: its sheet or its separator, and its header.

#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/findings/findings.h"
#include "core/formats/sheet/choices.h"
#include "core/formats/sheet/row.h"

namespace ballast::tables {

inline constexpr int kMostRowsAboveHeader = 2'000;

struct Grid {
  char separator = ',';
  std::vector<Row> above;
  Row header;
  std::vector<Row> below;           // Without ruled lines and repeats of the header.
  std::vector<Sheet> other_sheets;  // Those that are shown, and hold no table.
  Findings findings;
};

// The sheets of a workbook, or else text under each separator as far as a header could be.
absl::StatusOr<std::vector<Sheet>> SheetsIn(std::string_view bytes, const Choices& choices);

// Nothing if no row is a header for `subject`.
absl::StatusOr<std::optional<Grid>> FindGrid(std::string_view bytes, Subject subject,
                                             Choices& choices);

// For such a file: an error that says what the row most like a header lacks, or what one needs.
absl::Status ExplainMissingHeader(std::string_view bytes, Subject subject, const Choices& choices);

}  // namespace ballast::tables
