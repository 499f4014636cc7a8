#include "core/formats/table/outline.h"

#include <algorithm>
#include <string>
#include <utility>

#include "core/findings/errors.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/row_kinds.h"
#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

using RowList = std::vector<const CsvRow*>;

// For each row, the position of the one that it is under, or -1.
using Parents = std::vector<int>;

// A row is under the nearest one above it that is less deep by at least `step`.
Parents ParentsByDepth(const std::vector<int>& depths, int step) {
  Parents parents;
  std::vector<int> open;
  for (int i = 0; i < std::ssize(depths); ++i) {
    while (!open.empty() && depths[open.back()] > depths[i] - step) open.pop_back();
    parents.push_back(open.empty() ? -1 : open.back());
    open.push_back(i);
  }
  return parents;
}

// A row without a level, as MS Project exports a blank one, has that of the next.
Parents ParentsByLevel(const RowList& rows, int column, TableFindings& findings) {
  std::vector<int> levels;
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string& cell = (*rows[i])[column];
    if (cell.empty()) continue;
    const absl::StatusOr<int> level = NumberStyle(',').ReadCount(cell);
    if (findings.Check(*rows[i], column, level.status())) levels.resize(i + 1, *level);
  }
  levels.resize(rows.size(), 0);
  return ParentsByDepth(levels, 1);
}

// "2.1" is under an earlier "2" or "2.0".
Parents ParentsByNumber(const RowList& rows, int column) {
  Parents parents;
  std::map<std::string_view, int> positions;
  for (const CsvRow* row : rows) {
    std::string_view number = (*row)[column];
    if (number.ends_with(".0")) number.remove_suffix(2);
    const size_t dot = number.rfind('.');
    const auto found =
        dot == std::string_view::npos ? positions.end() : positions.find(number.substr(0, dot));
    parents.push_back(found == positions.end() ? -1 : found->second);
    positions.emplace(number, static_cast<int>(parents.size()) - 1);
  }
  return parents;
}

Parents ParentsById(const RowList& rows, const Columns& columns, TableFindings& findings) {
  RowsById ids;
  for (const CsvRow* row : rows) {
    if (const std::string& id = (*row)[columns[Role::kId]]; !id.empty()) ids.emplace(id, row);
  }
  Parents parents;
  for (const CsvRow* row : rows) {
    const std::string& name = (*row)[columns[Role::kParent]];
    const LinkCell cell = ParseLinkCell(name, ids, '.');
    if (!cell.ok() || cell.links.size() > 1) {
      findings.Check(*row, columns[Role::kParent], BadInput("there is no row ", Quoted(name)));
    }
    const bool has_parent = cell.links.size() == 1;
    parents.push_back(
        has_parent
            ? static_cast<int>(std::ranges::lower_bound(rows, cell.links[0].row) - rows.begin())
            : -1);
  }
  return parents;
}

// One blank is a slip of the hand.
constexpr int kLeastIndent = 2;

// What the indents or the ids suggest.
Parents ParentsByLayout(const RowList& rows, const Columns& columns) {
  const int id = columns[Role::kId];
  for (const int column : {id, columns[Role::kName]}) {
    std::vector<int> indents;
    for (const CsvRow* row : rows) {
      indents.push_back((*row)[column].empty() && !indents.empty() ? indents.back()
                                                                   : row->Indent(column));
    }
    Parents parents = ParentsByDepth(indents, kLeastIndent);
    if (std::ranges::max(parents) >= 0) return parents;
  }
  // "1.5" after "1" is a row that was put in later.
  Parents parents = ParentsByNumber(rows, id);
  for (int& parent : parents) {
    if (parent >= 0 && !(*rows[parent + 1])[id].ends_with(".1")) parent = -1;
  }
  return parents;
}

bool NamesInLinks(const CsvRow& row, const CsvRow& other, const Columns& columns) {
  const std::string& id = other[columns[Role::kId]];
  return std::ranges::any_of(row.cells, [&](const CsvRow::Cell& cell) {
    const std::optional<Role> role = columns.RoleOf(cell.column);
    return (role == Role::kPredecessors || role == Role::kSuccessors) &&
           std::ranges::any_of(SplitList(cell.text, ";, +:("),
                               [&](std::string_view word) { return word == id; });
  });
}

// The layout alone proves nothing. A row is a summary if its duration is also the sum of those
// under it, and they do not follow it.
Parents ConfirmedParents(const RowList& rows, const Columns& columns, TableFindings& findings) {
  Parents parents = ParentsByLayout(rows, columns);
  struct Family {
    int size = 0;
    double sum = 0;
    bool is_linked = false;
  };
  std::map<int, Family> families;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (parents[i] < 0) continue;
    Family& family = families[parents[i]];
    ++family.size;
    family.sum += GuessDuration(*rows[i], columns);
    family.is_linked |= NamesInLinks(*rows[i], *rows[parents[i]], columns);
  }
  std::erase_if(families, [&](const auto& entry) {
    const auto& [parent, family] = entry;
    if (family.size > 1 && !family.is_linked &&
        IsSameSum(family.sum, GuessDuration(*rows[parent], columns)))
      return false;
    findings.WarnOf(
        *rows[parent], kAssumed,
        "read as an activity; if it is only a summary of the rows under it, remove it or add a "
        "column \"Outline level\"");
    return true;
  });
  for (int& parent : parents) {
    if (parent >= 0 && !families.contains(parent)) parent = parents[parent];
  }
  return parents;
}

// Primavera's headings have a title where the id belongs, and no links.
RowList WithoutBands(const RowList& rows, const Columns& columns, TableFindings& findings) {
  const int id = columns[Role::kId];
  RowList kept;
  for (size_t i = 0; i < rows.size(); ++i) {
    const CsvRow& row = *rows[i];
    const CsvRow& next = *rows[std::min(i + 1, rows.size() - 1)];
    if (!row[id].empty() && next.Indent(id) >= row.Indent(id) + kLeastIndent &&
        columns.Has(Role::kName) && row[columns[Role::kName]].empty() &&
        row[columns[Role::kPredecessors]].empty() && row[columns[Role::kSuccessors]].empty()) {
      findings.WarnOf(row, kLeftOut, "taken for a heading, and ignored");
    } else {
      kept.push_back(&row);
    }
  }
  return kept;
}

Parents ParentsOf(const RowList& rows, const Columns& columns, TableFindings& findings) {
  if (columns.Has(Role::kOutlineLevel))
    return ParentsByLevel(rows, columns[Role::kOutlineLevel], findings);
  if (columns.Has(Role::kParent)) return ParentsById(rows, columns, findings);
  if (columns.Has(Role::kOutlineNumber))
    return ParentsByNumber(rows, columns[Role::kOutlineNumber]);
  return ConfirmedParents(rows, columns, findings);
}

}  // namespace

std::optional<RowType> ParseRowType(std::string_view word) {
  const std::string keyword = Keyword(word);
  if (IsOneOf(keyword, " levelofeffort loe ttloe hammock ")) return RowType::kEffort;
  if (IsOneOf(keyword, " summary summarytask phase group wbssummary ttwbs yes true "))
    return RowType::kSummary;
  if (IsOneOf(keyword,
              " task taskdependent resourcedependent milestone startmilestone finishmilestone "
              "tttask ttrsrc "
              "ttmile ttfinmile no false ")) {
    return RowType::kWork;
  }
  return std::nullopt;
}

Outline::Outline(const RowList& all_rows, const Columns& columns, TableFindings& findings) {
  const RowList rows =
      columns.Has(Role::kOutlineLevel) ? all_rows : WithoutBands(all_rows, columns, findings);
  const Parents parents = ParentsOf(rows, columns, findings);
  std::vector<std::vector<int>> children(rows.size() + 1);  // The last is of those under no row.
  for (int i = 0; i < std::ssize(rows); ++i)
    children[parents[i] < 0 ? rows.size() : parents[i]].push_back(i);

  for (size_t i = 0; i < rows.size(); ++i) {
    const RowType stated =
        ParseRowType((*rows[i])[columns[Role::kRowType]]).value_or(RowType::kWork);
    const RowType type = children[i].empty() ? stated : RowType::kSummary;
    (type == RowType::kWork ? work_ : others_).push_back(rows[i]);
    if (type == RowType::kWork) continue;
    by_row_.emplace(rows[i], Other{type});
    findings.WarnOf(
        *rows[i], v1::Finding::CODE_NO_MATCH,
        type == RowType::kEffort
            ? "a level of effort is no activity; it is ignored, with its links and demands"
            : "a summary is no activity; its links pass to those under it, and its duration, dates "
              "and demands are ignored");
  }
  GatherMembers(rows, children, findings);
}

void Outline::GatherMembers(const RowList& rows, const std::vector<std::vector<int>>& children,
                            TableFindings& findings) {
  // A row's position stands for entering it, and the complement for leaving it.
  std::vector<int> pending(children.back().rbegin(), children.back().rend());
  size_t entered = 0;
  while (!pending.empty()) {
    const int next = pending.back();
    pending.pop_back();
    if (next < 0) {
      by_row_.at(rows[~next]).end = members_.size();
      continue;
    }
    ++entered;
    if (const auto other = by_row_.find(rows[next]); other != by_row_.end()) {
      other->second.first = members_.size();
      pending.push_back(~next);
      pending.insert(pending.end(), children[next].rbegin(), children[next].rend());
    } else {
      members_.push_back(rows[next]);
    }
  }
  if (entered < rows.size())
    findings.Check(BadInput("the parents form a loop: some row is under itself"));
}

RowType Outline::TypeOf(const CsvRow* row) const {
  const auto found = by_row_.find(row);
  return found == by_row_.end() ? RowType::kWork : found->second.type;
}

std::span<const CsvRow* const> Outline::Under(const CsvRow* summary) const {
  const Other& other = by_row_.at(summary);
  return std::span(members_).subspan(other.first, other.end - other.first);
}

}  // namespace ballast
