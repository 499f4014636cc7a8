#include "core/formats/table/csv.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

// In memory a cell takes many times its bytes, so a file's size alone would not bound it.
constexpr int kMostCells = 5'000'000;
constexpr size_t kLongestCell = 1'000'000;

absl::Status CheckCellLimits(int column, int cells, size_t bytes) {
  if (column >= kMostColumns) return BadInput("the limit is ", kMostColumns, " columns");
  if (cells > kMostCells) return BadInput("the limit is ", kMostCells, " filled cells");
  if (bytes > kLongestCell) return BadInput("the limit is ", kLongestCell, " bytes in a cell");
  return absl::OkStatus();
}

const CsvRow::Cell& CellAt(const CsvRow& row, int column) {
  static const CsvRow::Cell empty{};
  const auto found = std::ranges::lower_bound(row.cells, column, {}, &CsvRow::Cell::column);
  return found != row.cells.end() && found->column == column ? *found : empty;
}

}  // namespace

const std::string& CsvRow::operator[](int column) const { return CellAt(*this, column).text; }

int CsvRow::Indent(int column) const { return CellAt(*this, column).indent; }

absl::StatusOr<std::optional<CsvRow>> CsvReader::Next() {
  while (!rest_.empty()) {
    BALLAST_ASSIGN_OR_RETURN(CsvRow row, ReadRow());
    if (!row.cells.empty()) return std::optional(std::move(row));
  }
  return std::optional<CsvRow>();
}

std::optional<CsvRow> CsvReader::NextLoosely() {
  while (!rest_.empty()) {
    CsvRow row{.number = ++row_};
    std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
    for (; !line.empty(); ++row.width) {
      const std::string_view cell = line.substr(0, line.find(separator_));
      line.remove_prefix(std::min(line.size(), cell.size() + 1));
      const std::string_view text = Utf8Prefix(Trimmed(cell), kLongestCell);
      // A row that is returned is never without cells.
      if (!text.empty() && (row.width < kMostColumns || row.cells.empty())) {
        row.cells.push_back({row.width, std::string(text)});
      }
    }
    if (!row.cells.empty()) return row;
  }
  return std::nullopt;
}

absl::StatusOr<CsvRow> CsvReader::ReadRow() {
  CsvRow row{.number = ++row_};
  for (bool has_more = true; has_more; ++row.width) {
    const auto place = [&] { return absl::StrCat("row ", row_, ", column ", row.width + 1); };
    const absl::StatusOr<std::string> cell = ReadCell();
    if (!cell.ok()) return At(place(), cell.status());
    if (const std::string_view text = Trimmed(*cell); !text.empty()) {
      if (const absl::Status fit = CheckCellLimits(row.width, ++cells_, text.size()); !fit.ok()) {
        return At(place(), fit);
      }
      row.cells.push_back(
          {row.width, std::string(text), static_cast<int>(cell->find_first_not_of(' '))});
    }
    has_more = rest_.starts_with(separator_);
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  return row;
}

absl::StatusOr<std::string> CsvReader::ReadCell() {
  const auto take_until_separator = [&] {
    const std::array<char, 2> ends = {separator_, '\n'};
    const std::string_view taken =
        rest_.substr(0, rest_.find_first_of(ends.data(), 0, ends.size()));
    rest_.remove_prefix(taken.size());
    return taken;
  };
  const size_t blanks = std::min(rest_.find_first_not_of(' '), rest_.size());
  // Programs that write for Excel put ="007" to keep a number as it is.
  const size_t quote = blanks + (rest_.substr(blanks).starts_with("=\"") ? 1 : 0);
  if (!rest_.substr(quote).starts_with('"')) return std::string(take_until_separator());
  rest_.remove_prefix(quote);

  std::string text;
  while (true) {
    const size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) {
      return BadInput("a quote is never closed (is the file cut off?)");
    }
    text += rest_.substr(1, close - 1);
    rest_.remove_prefix(close + 1);
    if (!rest_.starts_with('"')) break;
    text += '"';
  }
  if (!Trimmed(take_until_separator()).empty()) {
    return BadInput(
        "there is text after the closing quote; double a quote that is part of the text");
  }
  return text;
}

}  // namespace ballast
