#include "core/formats/table/row_kinds.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "absl/strings/ascii.h"
#include "core/findings/errors.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

class RowSorter {
 public:
  RowSorter(const Grid& rows, const Columns& columns, TableFindings& findings)
      : rows_(rows), columns_(columns), findings_(findings) {}

  SortedRows Sort() && {
    for (const Row& row : rows_.above) {
      HoldsCapacities(row) ? KeepCapacities(row) : sorted_.above.push_back(row);
    }
    for (const Row& row : rows_.below) Place(row);
    return std::move(sorted_);
  }

 private:
  const std::string& Cell(const Row& row, Role role) const { return row[columns_[role]]; }

  // Whether the row is marked, in place of an id or a name, with one of `keywords`.
  bool IsLabelled(const Row& row, const char* keywords) const {
    const std::string& id = Cell(row, Role::kId);
    if (!id.empty()) return IsOneOf(Keyword(id), keywords);
    return IsOneOf(Keyword(Cell(row, Role::kName)), keywords) ||
           IsOneOf(Keyword(row.cells.front().text), keywords);
  }

  template <typename Predicate>
  bool Fills(const Row& row, Predicate is_wanted) const {
    return std::ranges::any_of(row.cells, [&](const Row::Cell& cell) {
      const std::optional<Role> role = columns_.RoleOf(cell.column);
      return role && is_wanted(*role) && !SaysNone(cell.text);
    });
  }

  bool HasLinks(const Row& row) const { return Fills(row, HoldsLinks); }

  bool HoldsCapacities(const Row& row) const {
    return IsLabelled(row, " capacity capacities available availability ") &&
           !Fills(row, HoldsTimes);
  }

  void KeepCapacities(const Row& row) {
    if (sorted_.capacities.number > 0) findings_.Check(row, BadInput("a second row of capacities"));
    sorted_.capacities = row;
  }

  bool SumsRowsAbove(const Row& row) const {
    const double duration = GuessDuration(row, columns_);
    return sorted_.tasks.size() > 1 &&
           (IsSameSum(duration, sum_) || IsSameSum(duration, subtotal_));
  }

  // A row that only holds a machine or a link belongs to the activity above it.
  bool IsNote(const Row& row) const {
    if (row.width == 1) return true;
    return row.cells.size() == 1 && SaysNone(Cell(row, Role::kId)) && !Fills(row, HoldsTimes) &&
           !HasLinks(row) && !columns_.Meaning(row.cells[0].column).Hints(Role::kMachine);
  }

  bool HoldsUnits(const Row& row) const {
    return &row == &rows_.below.front() && SaysNone(Cell(row, Role::kId)) &&
           std::ranges::none_of(row.cells, [](const Row::Cell& cell) {
             return std::ranges::any_of(cell.text, absl::ascii_isdigit);
           });
  }

  void Place(const Row& row) {
    const bool is_last = &row == &rows_.below.back();
    const bool is_bare_total = IsLabelled(row, " total totals subtotal grandtotal ") ||
                               (is_last && IsLabelled(row, " sum "));
    const bool is_unnamed =
        Cell(row, Role::kId).empty() && Cell(row, Role::kName).empty() && row.cells.size() == 1;
    if (IsOneOf(row.meaning, " work summary ")) {
      sorted_.tasks.push_back(&row);
    } else if (!row.meaning.empty()) {
      sorted_.above.push_back(row);
    } else if (HoldsCapacities(row)) {
      KeepCapacities(row);
    } else if (!HasLinks(row) && (is_bare_total || ((MentionsTotal(row, columns_) || is_unnamed) &&
                                                    SumsRowsAbove(row)))) {
      findings_.NoteOf(row, kLeftOut, "taken for a total, and ignored");
      subtotal_ = 0;
    } else if (IsNote(row)) {
      findings_.NoteOf(row, kLeftOut, "taken for a note, and ignored");
    } else if (HoldsUnits(row)) {
      findings_.Note(kAssumed, "row ", row.number, " is taken for a row of units");
      sorted_.units = row;
    } else {
      sorted_.tasks.push_back(&row);
      sum_ += GuessDuration(row, columns_);
      subtotal_ += GuessDuration(row, columns_);
    }
  }

  const Grid& rows_;
  const Columns& columns_;
  TableFindings& findings_;
  SortedRows sorted_;
  double sum_ = 0;       // Of the durations so far,
  double subtotal_ = 0;  // and of those since the last total.
};

}  // namespace

SortedRows SortRows(const Grid& rows, const Columns& columns, TableFindings& findings) {
  return RowSorter(rows, columns, findings).Sort();
}

bool MentionsTotal(const Row& row, const Columns& columns) {
  const std::string label = row[columns[Role::kId]] + " " + row[columns[Role::kName]];
  return std::ranges::any_of(SplitList(label, " -_"), [](std::string_view word) {
    return IsOneOf(Keyword(word), " total totals subtotal sum overall ");
  });
}

double GuessDuration(const Row& row, const Columns& columns) {
  return GuessQuantity(row[columns.middle()]).value_or(Quantity()).number;
}

bool IsSameSum(double a, double b) { return a > 0 && std::abs(a - b) <= 1e-6 * a; }

}  // namespace ballast::tables
