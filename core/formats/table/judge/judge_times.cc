#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/findings/errors.h"
#include "core/formats/table/judge/judge.h"

namespace ballast {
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

// Whether the column could be the optimistic or the pessimistic end of the durations.
bool MayBeEnd(const OpenTable& table, int column, Role end) {
  constexpr double kWidestRatio = 10;
  const bool is_hinted = table.columns.Meaning(column).Hints(end);
  // A shop's times stand beside set-up times and quantities.
  if (!is_hinted && table.columns.Has(Role::kMachine)) return false;
  const int middle = table.columns.middle();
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
    if (columns.Has(missing) || table.cells[columns[end]].empty() ||
        columns.Has(Role::kDistribution))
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

// Whether the table shows the results of a critical-path pass.
bool IsCriticalPathSheet(const OpenTable& table) {
  const Columns& columns = table.columns;
  const auto is_result = [&](int column) {
    return columns.Meaning(column).Hints(Role::kComputed) && table.cells.IsFull(column);
  };
  if (std::ranges::any_of(columns.All(Role::kComputed), is_result)) return true;
  return std::ranges::all_of(table.cells.rows(), [&](const CsvRow* row) {
    const std::optional<double> start = NumberIn((*row)[columns[Role::kLatestStart]]);
    const std::optional<double> finish = NumberIn((*row)[columns[Role::kLatestFinish]]);
    const std::optional<double> duration = NumberIn((*row)[columns.middle()]);
    // Some sheets count days from 1, and include the last.
    return start && finish && duration && std::abs(*finish - *start - *duration + 0.5) <= 0.51;
  });
}

// As constraints, computed dates would leave the critical path no room to be late.
void DropComputedDates(OpenTable& table) {
  Columns& columns = table.columns;
  if (columns.links().empty() && !columns.Has(Role::kFromEvent)) return;
  const bool is_sheet = IsCriticalPathSheet(table);
  for (const Role role : {Role::kEarliestStart, Role::kLatestStart, Role::kLatestFinish}) {
    const int column = columns[role];
    if (!table.cells.IsFull(column) || columns.IsGiven(column) || table.cells.rows().size() < 2)
      continue;
    const std::string word = Keyword(columns.header()[column]);
    if (!word.starts_with("earliest") && !word.starts_with("latest")) continue;
    if (is_sheet) {
      table.findings.Warn(kLeftOut, columns.Name(column),
                          " is taken for the result of a critical-path pass, and ignored; to make ",
                          "its dates bind, say what it holds", columns.CureBy(column, role));
      columns.Assign(column, Role::kIgnored);
    } else if (role != Role::kEarliestStart) {
      table.findings.Warn(kAssumed, columns.Name(column),
                          " binds every activity; if its dates were only computed, have it ignored",
                          columns.CureBy(column, Role::kIgnored));
    }
  }
}

}  // namespace

void JudgeTimes(OpenTable& table) {
  table.columns.middle() >= 0 ? JudgeEnds(table) : RefuseHiddenMiddle(table);
  DropComputedDates(table);
}

}  // namespace ballast
