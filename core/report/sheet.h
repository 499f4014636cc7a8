// Rows of typed cells, and the two kinds of file that a spreadsheet can open them from.

#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"

namespace ballast {

struct Sheet {
  struct Cell {
    // A keyword is text of our own that needs no quotes.
    enum class Type : uint8_t { kEmpty, kKeyword, kText, kNumber, kChance, kDate };

    Type type = Type::kEmpty;
    std::string text;  // Of every type, so that both kinds of file have the same digits.
    absl::CivilSecond date;
  };
  using Row = std::vector<Cell>;
  using RowSink = std::function<void(const Row&)>;

  const char* name;

  // Gives the header and then each row, so that a large sheet is never held whole.
  std::function<void(const RowSink&)> for_each_row;
};

// RFC 4180 CSV, after a byte-order mark, without which Excel does not read UTF-8. No cell can run
// as a formula.
std::string ToCsv(const Sheet& sheet);

// An .xlsx file, made in memory. Text that overfills a cell is cut short and says so, and a date
// that Excel lacks is text. Too many rows or columns are INVALID_ARGUMENT.
absl::StatusOr<std::string> ToWorkbook(const Sheet& sheet);

}  // namespace ballast
