#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "core/findings/errors.h"
#include "core/formats/text/words.h"

namespace ballast::tables {

struct Row {
  struct Cell {
    int column;
    std::string text;  // Trimmed.
    int indent = 0;    // The blanks that stood before it.
  };

  // Empty for any column without a cell.
  const Cell& At(int column) const {
    static const Cell empty{};
    const auto found = std::ranges::lower_bound(cells, column, {}, &Cell::column);
    return found != cells.end() && found->column == column ? *found : empty;
  }
  const std::string& operator[](int column) const { return At(column).text; }

  int number = 0;           // From 1, as a spreadsheet counts.
  int width = 0;            // Empty cells included.
  std::vector<Cell> cells;  // Those that are not empty, from left to right.
  std::string meaning;      // What the caller says that it is, such as "summary".
  absl::Status fault;       // If it is not valid CSV. Its cells are then a guess.
};

// A sheet of a workbook, or a CSV file.
struct Sheet {
  std::string name;
  char separator = ',';
  bool is_hidden = false;
  std::vector<Row> rows;  // Without blank ones.
};

inline constexpr int kMostColumns = 16'384;  // As in Excel.

// In memory a cell takes many times its bytes, so a file's size alone would not bound them.
class CellBudget {
 public:
  // Puts a cell at the end of `row`, unless it is blank.
  absl::Status Add(int column, std::string_view text, int indent, Row& row) {
    text = Trimmed(text);
    if (text.empty()) return absl::OkStatus();
    if (column >= kMostColumns) return BadInput("the limit is ", kMostColumns, " columns");
    if (++cells_ > kMostCells) return BadInput("the limit is ", kMostCells, " filled cells");
    if (text.size() > kLongestCell)
      return BadInput("the limit is ", kLongestCell, " bytes in a cell");
    if ((bytes_ += text.size()) > kMostBytes)
      return BadInput("the limit is ", kMostBytes, " bytes in all cells");
    row.cells.push_back({column, std::string(text), indent});
    return absl::OkStatus();
  }

 private:
  static constexpr int kMostCells = 5'000'000;
  static constexpr size_t kLongestCell = 1'000'000;
  static constexpr size_t kMostBytes = 256 << 20;

  int cells_ = 0;
  size_t bytes_ = 0;
};

}  // namespace ballast::tables
