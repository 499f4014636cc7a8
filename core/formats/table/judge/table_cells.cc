#include "core/formats/table/judge/table_cells.h"

#include "core/formats/text/numbers.h"

namespace ballast {

TableCells::TableCells(const std::vector<const CsvRow*>& rows) : rows_(rows) {
  for (const CsvRow* row : rows) {
    for (const CsvRow::Cell& cell : row->cells) {
      if (!SaysNotApplicable(cell.text)) by_column_[cell.column].push_back({row, cell.text});
    }
  }
}

std::span<const FilledCell> TableCells::operator[](int column) const {
  const auto found = by_column_.find(column);
  return found == by_column_.end() ? std::span<const FilledCell>() : found->second;
}

bool TableCells::HoldsNumbers(int column) const {
  return All(column, [](std::string_view text) { return NumberIn(text).has_value(); });
}

RowsById TableCells::Index(int column) const {
  RowsById index;
  for (const FilledCell& cell : (*this)[column]) index.emplace(cell.text, cell.row);
  return index;
}

LinkEvidence TableCells::AsLinks(int column, const RowsById& ids) const {
  constexpr size_t kSample = 300;
  const std::span<const FilledCell> cells = (*this)[column];
  LinkEvidence evidence;
  for (const FilledCell& cell : cells.first(std::min(cells.size(), kSample))) {
    const LinkCell parsed = ParseLinkCell(cell.text, ids, /*decimal_mark=*/'.');
    evidence.failing += parsed.ok() ? 0 : 1;
    if (!parsed.ok() || parsed.links.empty()) continue;
    ++evidence.naming;
    evidence.is_text |= !NumberIn(cell.text);
    for (const CellLink& link : parsed.links) {
      evidence.upward += link.row < cell.row ? 1 : 0;
      evidence.downward += link.row > cell.row ? 1 : 0;
      evidence.own += link.row == cell.row ? 1 : 0;
    }
  }
  return evidence;
}

std::optional<double> NumberIn(std::string_view cell) {
  const std::optional<Quantity> quantity = GuessQuantity(cell);
  return quantity ? std::optional(quantity->number) : std::nullopt;
}

}  // namespace ballast
