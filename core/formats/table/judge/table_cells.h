#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/formats/table/csv.h"
#include "core/formats/table/link_cell.h"

namespace ballast {

struct FilledCell {
  const CsvRow* row;
  std::string_view text;
};

// How a column's cells read as links.
struct LinkEvidence {
  bool is_complete() const { return naming > 0 && failing == 0; }

  int naming = 0;        // Cells that name rows.
  int failing = 0;       // Cells that do not read as links.
  int upward = 0;        // Links to an earlier row,
  int downward = 0;      // to a later one,
  int own = 0;           // and to the cell's own.
  bool is_text = false;  // Whether any cell that names rows is more than a number.
};

// The cells of a table's tasks by column, without those that say "none" or "NA".
class TableCells {
 public:
  // The rows outlive it.
  explicit TableCells(const std::vector<const CsvRow*>& rows);

  const std::vector<const CsvRow*>& rows() const { return rows_; }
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

  // From the column's first few hundred cells.
  LinkEvidence AsLinks(int column, const RowsById& ids) const;

 private:
  const std::vector<const CsvRow*>& rows_;
  std::map<int, std::vector<FilledCell>> by_column_;
};

// The number in a cell, if it has one.
std::optional<double> NumberIn(std::string_view cell);

}  // namespace ballast
