#include "core/formats/table/outline.h"

#include <algorithm>
#include <string>
#include <utility>

#include "core/findings/errors.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/row_kinds.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

using RowList = std::vector<const Row*>;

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
Parents ParentsByLevel(const RowList& rows, const Columns& columns, TableFindings& findings) {
  const int column = columns[Role::kOutlineLevel];
  std::vector<int> levels;
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string& cell = (*rows[i])[column];
    if (cell.empty()) {
      if (GuessDuration(*rows[i], columns) > 0)
        findings.Doubt(
            *rows[i],
            "it has no outline level, so it may be work at that of the next row, or a total",
            {"work", "ignore"});
      continue;
    }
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
  for (const Row* row : rows) {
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
  for (const Row* row : rows) {
    if (const std::string& id = (*row)[columns[Role::kId]]; !id.empty()) ids.emplace(id, row);
  }
  Parents parents;
  for (const Row* row : rows) {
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

// None if no row is indented.
Parents ParentsByIndent(const RowList& rows, const Columns& columns) {
  for (const int column : {columns[Role::kId], columns[Role::kName]}) {
    std::vector<int> indents;
    for (const Row* row : rows) {
      indents.push_back((*row)[column].empty() && !indents.empty() ? indents.back()
                                                                   : row->At(column).indent);
    }
    Parents parents = ParentsByDepth(indents, kLeastIndent);
    if (!parents.empty() && std::ranges::max(parents) >= 0) return parents;
  }
  return {};
}

Parents ParentsByDottedId(const RowList& rows, int id) {
  // "1.5" after "1" is a row that was put in later.
  Parents parents = ParentsByNumber(rows, id);
  for (int& parent : parents) {
    if (parent >= 0 && !(*rows[parent + 1])[id].ends_with(".1")) parent = -1;
  }
  return parents;
}

bool NamesInLinks(const Row& row, const Row& other, const Columns& columns) {
  const std::string& id = other[columns[Role::kId]];
  return std::ranges::any_of(row.cells, [&](const Row::Cell& cell) {
    return HoldsLinks(columns.RoleOf(cell.column)) &&
           std::ranges::any_of(SplitList(cell.text, ";, +:("),
                               [&](std::string_view word) { return word == id; });
  });
}

// The rows that the layout puts under one.
struct Offspring {
  int size = 0;
  double sum = 0;  // Of their durations.
  double longest = 0;
  bool is_linked = false;  // To that row.
};

// The layout alone proves nothing: a summary also lasts as long as the work under it could, and
// that does not follow it.
bool IsSummaryOf(const Offspring& offspring, const Row& row, bool is_indented,
                 const Columns& columns, TableFindings& findings) {
  const double duration = GuessDuration(row, columns);
  if (!row.meaning.empty() || offspring.is_linked) return row.meaning == "summary";
  if (SaysNone(row[columns.middle()])) return true;
  if (duration < offspring.longest || duration == 0) return false;
  if ((offspring.size > 1 && IsSameSum(offspring.sum, duration)) ||
      (is_indented && duration <= offspring.sum))
    return true;
  findings.Doubt(row, "it may be a summary of the rows after it, or work of its own",
                 {"summary", "work"});
  return false;
}

Parents ConfirmedParents(const RowList& rows, const Columns& columns, TableFindings& findings) {
  Parents parents = ParentsByIndent(rows, columns);
  const bool is_indented = !parents.empty();
  if (!is_indented) parents = ParentsByDottedId(rows, columns[Role::kId]);
  std::map<int, Offspring> families;
  // From below, so that a summary with no duration of its own has that of its work.
  for (int i = static_cast<int>(rows.size()) - 1; i >= 0; --i) {
    if (parents[i] < 0) continue;
    double duration = GuessDuration(*rows[i], columns);
    if (duration == 0 && families.contains(i)) duration = families[i].sum;
    Offspring& family = families[parents[i]];
    family = {family.size + 1, family.sum + duration, std::max(family.longest, duration),
              family.is_linked || NamesInLinks(*rows[i], *rows[parents[i]], columns)};
  }
  std::erase_if(families, [&](const auto& entry) {
    return !IsSummaryOf(entry.second, *rows[entry.first], is_indented, columns, findings);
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
    const Row& row = *rows[i];
    const Row& next = *rows[std::min(i + 1, rows.size() - 1)];
    if (row.meaning.empty() && !row[id].empty() &&
        next.At(id).indent >= row.At(id).indent + kLeastIndent && columns.Has(Role::kName) &&
        row[columns[Role::kName]].empty() && row[columns[Role::kPredecessors]].empty() &&
        row[columns[Role::kSuccessors]].empty()) {
      findings.NoteOf(row, kLeftOut, "taken for a heading, and ignored");
    } else {
      kept.push_back(&row);
    }
  }
  return kept;
}

Parents ParentsOf(const RowList& rows, const Columns& columns, TableFindings& findings) {
  if (columns.Has(Role::kOutlineLevel)) return ParentsByLevel(rows, columns, findings);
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
  constexpr int kDeepestOutline = 100;
  const RowList rows =
      columns.Has(Role::kOutlineLevel) ? all_rows : WithoutBands(all_rows, columns, findings);
  const Parents parents = ParentsOf(rows, columns, findings);
  for (size_t i = 0; i < rows.size(); ++i) {
    int depth = 0;
    for (int above = parents[i]; above >= 0 && depth <= kDeepestOutline; above = parents[above])
      ++depth;
    if (depth > kDeepestOutline) {
      findings.Check(
          BadInput("the parents form a loop, or lie more than ", kDeepestOutline, " deep"));
    } else if (parents[i] >= 0 && rows[parents[i]]->meaning != "work") {
      with_members_.insert(parents_[rows[i]] = rows[parents[i]]);
    }
  }
  for (const Row* row : rows) {
    RowType type = ParseRowType((*row)[columns[Role::kRowType]]).value_or(RowType::kWork);
    if (row->meaning == "work") type = RowType::kWork;
    if (row->meaning == "summary" || HasMembers(row)) type = RowType::kSummary;
    (type == RowType::kWork ? work_ : others_).push_back(row);
    if (type == RowType::kWork) continue;
    types_.emplace(row, type);
    findings.NoteOf(*row, kAssumed,
                    type == RowType::kEffort ? "a level of effort, which moves no date"
                                             : "a summary of the rows under it");
  }
}

RowType Outline::TypeOf(const Row* row) const {
  const auto found = types_.find(row);
  return found == types_.end() ? RowType::kWork : found->second;
}

const Row* Outline::ParentOf(const Row* row) const {
  const auto found = parents_.find(row);
  return found == parents_.end() ? nullptr : found->second;
}

}  // namespace ballast::tables
