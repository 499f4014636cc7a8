#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/sheet/row.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {

// Rows, by what links call them. No key is empty.
using RowsById = std::map<std::string, const Row*, std::less<>>;

struct FilledCell {
  const Row* row;
  std::string_view text;
};

// The cells of a table's rows by column, without those that say "none" or "NA".
class TableCells {
 public:
  // The rows outlive it.
  explicit TableCells(const std::vector<const Row*>& rows);

  const std::vector<const Row*>& rows() const { return rows_; }
  const std::map<int, std::vector<FilledCell>>& by_column() const { return by_column_; }
  std::span<const FilledCell> operator[](int column) const;

  // Whether the column has cells, and `holds` for the text of each.
  template <typename Predicate>
  bool All(int column, Predicate holds) const {
    return !(*this)[column].empty() &&
           std::ranges::all_of((*this)[column], holds, &FilledCell::text);
  }

  template <typename Predicate>
  bool Any(int column, Predicate holds) const {
    return std::ranges::any_of((*this)[column], holds, &FilledCell::text);
  }

  bool IsFull(int column) const { return (*this)[column].size() == rows_.size(); }
  bool HasRepeats(int column) const { return Index(column).size() < (*this)[column].size(); }
  bool IsKey(int column) const { return IsFull(column) && !HasRepeats(column); }

  // Perhaps with units.
  bool HoldsNumbers(int column) const;

  // The first row with each value.
  RowsById Index(int column) const;

 private:
  const std::vector<const Row*>& rows_;
  std::map<int, std::vector<FilledCell>> by_column_;
};

// A column of shares, each as "25%", as 25 or as 0.25. A spreadsheet that has lost the cells'
// format writes the last, so bare numbers are percentages only if one of them is above 1.
class ShareColumn {
 public:
  ShareColumn(const TableCells& cells, int column);

  bool has_bare_percentages() const { return has_bare_percentages_; }

  // From 0 to 1.
  absl::StatusOr<double> Read(std::string_view cell, const NumberStyle& numbers) const;

 private:
  bool has_bare_percentages_;
};

// The number in a cell, if it has one that is no percentage.
std::optional<double> NumberIn(std::string_view cell);

inline bool HasNumber(const Row& row) {
  return std::ranges::any_of(row.cells,
                             [](const Row::Cell& cell) { return NumberIn(cell.text).has_value(); });
}

}  // namespace ballast::tables
