#include "core/formats/sheet/csv.h"

#include <array>
#include <utility>

#include "absl/status/statusor.h"

namespace ballast::tables {
namespace {

class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : rest_(text), ends_{separator, '\n'} {}

  bool is_done() const { return rest_.empty(); }

  // A title need not be valid CSV, so a row with a fault is read again as one line without quotes.
  Row Next() {
    const std::string_view start = rest_;
    Row row{.number = ++number_};
    const absl::Status fault = Read(/*has_quotes=*/true, row);
    if (fault.ok()) return row;
    rest_ = start.substr(0, start.find('\n'));
    const size_t size = rest_.size() + 1;
    row = {.number = number_, .fault = fault};
    Read(/*has_quotes=*/false, row).IgnoreError();
    if (row.cells.empty()) row.cells.push_back({0, "?"});
    rest_ = start.substr(std::min(size, start.size()));
    return row;
  }

 private:
  absl::Status Read(bool has_quotes, Row& row) {
    for (bool has_more = true; has_more; ++row.width) {
      const absl::StatusOr<std::string> cell = has_quotes ? ReadCell() : std::string(TakeBare());
      const absl::Status added =
          cell.ok()
              ? budget_.Add(row.width, *cell, static_cast<int>(cell->find_first_not_of(' ')), row)
              : cell.status();
      if (!added.ok())
        return At(Phrase::Of(InRow(number_), "row ", number_, ", column ", row.width + 1), added);
      has_more = rest_.starts_with(ends_[0]);
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
    return absl::OkStatus();
  }

  std::string_view TakeBare() {
    const std::string_view taken =
        rest_.substr(0, rest_.find_first_of(ends_.data(), 0, ends_.size()));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  absl::StatusOr<std::string> ReadCell() {
    const size_t blanks = std::min(rest_.find_first_not_of(' '), rest_.size());
    // Programs that write for Excel put ="007" to keep a number as it is.
    const size_t quote = blanks + (rest_.substr(blanks).starts_with("=\"") ? 1 : 0);
    if (!rest_.substr(quote).starts_with('"')) return std::string(TakeBare());
    rest_.remove_prefix(quote);
    std::string text;
    while (true) {
      const size_t close = rest_.find('"', 1);
      if (close == std::string_view::npos)
        return BadInput("a quote is never closed (is the file cut off?)");
      text += rest_.substr(1, close - 1);
      rest_.remove_prefix(close + 1);
      if (!rest_.starts_with('"')) break;
      text += '"';
    }
    if (Trimmed(TakeBare()).empty()) return text;
    return BadInput(
        "there is text after the closing quote; double a quote that is part of the text");
  }

  std::string_view rest_;
  const std::array<char, 2> ends_;  // Of a cell.
  int number_ = 0;
  CellBudget budget_;
};

}  // namespace

Sheet ReadCsv(std::string_view text, char separator, int most_rows) {
  constexpr int kMostFaults = 20;
  Sheet sheet{.separator = separator};
  CsvReader reader(text, separator);
  for (int faults = 0;
       !reader.is_done() && faults < kMostFaults && std::ssize(sheet.rows) < most_rows;) {
    Row row = reader.Next();
    faults += row.fault.ok() ? 0 : 1;
    if (!row.cells.empty()) sheet.rows.push_back(std::move(row));
  }
  return sheet;
}

}  // namespace ballast::tables
