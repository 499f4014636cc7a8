#include "core/formats/sheet/open_table.h"

#include <algorithm>
#include <functional>
#include <set>

#include "core/formats/sheet/spread.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

// Whether `column` holds numbers, and `holds` of each with the number in `other`.
template <typename Predicate>
bool Compares(const OpenTable& table, int column, int other, Predicate holds) {
  return table.cells.HoldsNumbers(column) &&
         std::ranges::all_of(table.cells[column], [&](const FilledCell& cell) {
           const std::optional<double> reference = NumberIn((*cell.row)[other]);
           return reference && holds(*NumberIn(cell.text), *reference);
         });
}

bool IsShare(std::string_view cell) {
  return GuessQuantity(cell).value_or(Quantity()).unit == &kPercent;
}

// Whether the column could be the optimistic or the pessimistic end of the durations.
bool MayBeEnd(const OpenTable& table, int column, Role end) {
  constexpr double kWidestRatio = 10;
  const bool is_hinted = table.columns.Meaning(column).Hints(end);
  // A shop's times stand beside set-up times and quantities.
  if (!is_hinted &&
      (table.columns.Has(Role::kMachine) || table.columns.Meaning(column).Hints(Role::kRemark)))
    return false;
  const int middle = table.columns.middle();
  if (is_hinted && table.cells.All(column, IsShare)) return true;
  return Compares(table, column, middle,
                  [&](double value, double duration) {
                    const double low = end == Role::kOptimistic ? value : duration;
                    const double high = end == Role::kOptimistic ? duration : value;
                    return low <= high && (is_hinted || high <= kWidestRatio * low);
                  }) &&
         (is_hinted || !Compares(table, column, middle, std::equal_to()));
}

// The column for that end: the one that is read, or a hinted one, or one beside `near`.
int FindEnd(const OpenTable& table, Role end, int near) {
  if (table.columns.Has(end)) return table.columns[end];
  for (const int column : table.Hinting(end)) {
    if (MayBeEnd(table, column, end)) return column;
  }
  int nearest = -1;
  for (const int column : table.Undecided()) {
    const bool is_nearer = nearest < 0 || std::abs(column - near) < std::abs(nearest - near);
    if (is_nearer && MayBeEnd(table, column, end)) nearest = column;
  }
  return nearest;
}

void SettleEnd(OpenTable& table, int column, Role end) {
  if (table.columns.Has(end)) return;
  if (table.columns.Meaning(column).Hints(end)) return table.Read(column, end);
  table.Refuse(
      column,
      absl::StrCat("its numbers are all at or ", end == Role::kOptimistic ? "below" : "above",
                   " the durations, as an estimate's would be"),
      {end});
}

void JudgeEnds(OpenTable& table) {
  const Columns& columns = table.columns;
  const int low = FindEnd(table, Role::kOptimistic, columns.middle());
  const int high = FindEnd(table, Role::kPessimistic, low >= 0 ? low : columns.middle());
  const auto is_meant = [&](int column, Role end) {
    return columns.Has(end) || columns.Meaning(column).Hints(end);
  };
  // The ends of an estimate stand together, with at most the middle between them.
  const bool are_together = std::abs(high - low) == 1 ||
                            (std::abs(high - low) == 2 && high + low == 2 * columns.middle());
  if (low >= 0 && high >= 0 &&
      (are_together || is_meant(low, Role::kOptimistic) || is_meant(high, Role::kPessimistic))) {
    SettleEnd(table, low, Role::kOptimistic);
    SettleEnd(table, high, Role::kPessimistic);
    return;
  }
  for (const auto& [end, missing] : {std::pair(Role::kOptimistic, Role::kPessimistic),
                                     std::pair(Role::kPessimistic, Role::kOptimistic)}) {
    if (columns.Has(missing) ||
        (end == Role::kPessimistic && columns.Meaning(columns[end]).percentile) ||
        table.cells[columns[end]].empty() || columns.Has(Role::kDistribution))
      continue;
    table.Refuse(columns[end],
                 absl::StrCat("it is read as the ", NameOf(end),
                              " duration, but no column has the ", NameOf(missing), " one"),
                 {Role::kDuration});
  }
}

// With no middle, the two ends would be read as a uniform range.
void RefuseHiddenMiddle(OpenTable& table) {
  for (const int column : table.Undecided()) {
    if (Compares(table, column, table.columns[Role::kOptimistic], std::greater_equal()) &&
        Compares(table, column, table.columns[Role::kPessimistic], std::less_equal())) {
      table.Refuse(column, "its numbers lie between the optimistic and the pessimistic durations",
                   {Role::kMostLikely});
    }
  }
}

// "Normal" alone may as well be a priority.
void FindShapes(OpenTable& table) {
  const auto is_plain = [](std::string_view text) {
    return IsOneOf(Keyword(text), " fixed normal ");
  };
  const auto is_shape = [](std::string_view text) { return IsShape(Keyword(text)); };
  for (const int column : table.Undecided()) {
    if (!table.columns.Has(Role::kDistribution) && table.cells.All(column, is_shape) &&
        !table.cells.All(column, is_plain))
      table.Read(column, Role::kDistribution);
  }
}

}  // namespace

std::vector<int> OpenTable::Undecided() const {
  std::set<int> all;
  for (const Row::Cell& cell : columns.header().cells) all.insert(cell.column);
  for (const auto& entry : cells.by_column()) all.insert(entry.first);
  std::erase_if(all, [&](int column) { return columns.RoleOf(column).has_value(); });
  return {all.begin(), all.end()};
}

std::vector<int> OpenTable::Hinting(Role role) const {
  std::vector<int> found = Undecided();
  std::erase_if(found, [&](int column) {
    return cells[column].empty() || !columns.Meaning(column).Hints(role);
  });
  return found;
}

void OpenTable::Read(int column, Role role) {
  columns.Assign(column, role);
  if (role == Role::kComputed || role == Role::kRemark ||
      Keyword(Heading(columns.header()[column]).title) == Keyword(NameOf(role)))
    return;
  findings.Note(kAssumed, columns.Name(column), " is read as \"", NameOf(role), "\"");
}

void OpenTable::Refuse(int column, const Phrase& holds, const std::vector<Role>& roles) {
  columns.Assign(column, Role::kIgnored);
  if (!findings.Shows(column)) return;
  std::string others;
  for (const Role role : roles) absl::StrAppend(&others, NameOf(role), ", or ");
  findings.Check(BadInput(
      columns.Place(columns.header(), column), ": ", holds, "; say what it is: ", others, "ignore",
      roles.empty() ? Phrase() : Phrase::Of(columns.CureBy(column, roles.front())),
      columns.CureBy(column, Role::kIgnored)));
}

void OpenTable::JudgeEstimates() {
  FindShapes(*this);
  columns.middle() >= 0 ? JudgeEnds(*this) : RefuseHiddenMiddle(*this);
}

void OpenTable::NoteTheRest() {
  std::vector<std::string> names;
  for (const auto& entry : cells.by_column()) {
    const Role role = columns.RoleOf(entry.first).value_or(Role::kRemark);
    const std::string& header = columns.header()[entry.first];
    if (role == Role::kRemark || role == Role::kComputed)
      names.push_back(header.empty() ? absl::StrCat(entry.first + 1) : header);
  }
  if (!names.empty())
    findings.Note(kLeftOut, names.size() == 1 ? "column " : "columns ", QuotedList(names),
                  names.size() == 1 ? " is" : " are", " ignored");
}

}  // namespace ballast::tables
