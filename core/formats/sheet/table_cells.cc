#include "core/formats/sheet/table_cells.h"

#include "core/formats/text/numbers.h"

namespace ballast::tables {

TableCells::TableCells(const std::vector<const Row*>& rows) : rows_(rows) {
  for (const Row* row : rows) {
    for (const Row::Cell& cell : row->cells) {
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

ShareColumn::ShareColumn(const TableCells& cells, int column)
    : has_bare_percentages_(
          cells.Any(column, [](std::string_view text) { return NumberIn(text) > 1; })) {}

absl::StatusOr<double> ShareColumn::Read(std::string_view cell, const NumberStyle& numbers) const {
  BALLAST_ASSIGN_OR_RETURN(const Quantity stated, numbers.ReadQuantity(cell));
  const double share =
      stated.number / (stated.unit == &kPercent || has_bare_percentages_ ? 100 : 1);
  if (share <= 1 && (stated.unit == nullptr || stated.unit == &kPercent)) return share;
  return BadInput("expected a share from 0% to 100%, but found ", Quoted(cell));
}

std::optional<double> NumberIn(std::string_view cell) {
  const std::optional<Quantity> quantity = GuessQuantity(cell);
  return quantity && quantity->unit != &kPercent ? std::optional(quantity->number) : std::nullopt;
}

}  // namespace ballast::tables
