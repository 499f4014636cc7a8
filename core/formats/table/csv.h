#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/text/words.h"

namespace ballast {

inline constexpr int kMostColumns = 16'384;  // As in Excel.
inline constexpr std::array<char, 4> kSeparators = {',', ';', '\t', '|'};

struct CsvRow {
  struct Cell {
    int column;
    std::string text;  // Trimmed.
    int indent = 0;    // The blanks that stood before it.
  };

  // Empty for any column without a cell.
  const std::string& operator[](int column) const;
  int Indent(int column) const;

  int number = 0;           // From 1, as a spreadsheet counts.
  int width = 0;            // Empty cells included.
  std::vector<Cell> cells;  // Those that are not empty, from left to right.
};

// Splits text as RFC 4180 says, but allows blanks around a cell and quotes inside an unquoted one.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  // The next row that is not blank, or nothing at the end.
  absl::StatusOr<std::optional<CsvRow>> Next();

  // The same for a row that `Next` would refuse: one line, split at every separator, without the
  // cells that are past the limit on columns.
  std::optional<CsvRow> NextLoosely();

 private:
  absl::StatusOr<CsvRow> ReadRow();
  absl::StatusOr<std::string> ReadCell();

  std::string_view rest_;
  char separator_;
  int row_ = 0;
  int cells_ = 0;  // That were not empty.
};

}  // namespace ballast
