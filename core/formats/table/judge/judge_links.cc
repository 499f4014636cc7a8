#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "core/findings/errors.h"
#include "core/formats/table/judge/judge.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/link_columns.h"
#include "core/formats/table/row_kinds.h"

namespace ballast::tables {
namespace {

// A way to name the rows other than by their ids.
struct RowNaming {
  RowsById rows;
  int column = -1;  // That holds the names, if one does.
  std::string description;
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

class LinkJudge {
 public:
  explicit LinkJudge(OpenTasks& table)
      : table_(table),
        columns_(table.columns),
        cells_(table.cells),
        had_links_(!columns_.links().empty()),
        ids_(cells_.Index(columns_[Role::kId])) {}

  std::optional<RowsById> Judge() {
    ReplaceRepeatedIds();
    for (const int column : table_.Undecided()) JudgeColumn(column);
    if (columns_.links().empty()) ReadArrows();
    if (columns_.links().empty()) RefuseMisspelling();
    return ChooseNaming();
  }

 private:
  // From the column's first few hundred cells.
  LinkEvidence AsLinks(int column, const RowsById& ids) const {
    constexpr size_t kSample = 300;
    const std::span<const FilledCell> cells = cells_[column];
    LinkEvidence evidence;
    for (const FilledCell& cell : cells.first(std::min(cells.size(), kSample))) {
      const LinkCell parsed = ParseLinkCell(cell.text, ids, /*decimal_mark=*/'.');
      evidence.failing += parsed.ok() ? 0 : 1;
      if (!parsed.ok() || parsed.links.empty()) continue;
      ++evidence.naming;
      evidence.is_text |= !NumberIn(cell.text);
      for (const CellLink& link : parsed.links) {
        ++(link.row < cell.row   ? evidence.upward
           : link.row > cell.row ? evidence.downward
                                 : evidence.own);
      }
    }
    return evidence;
  }

  // Whether each cell that says something reads as links, and none names its own row.
  bool Fits(int column, const RowsById& rows) const {
    const LinkEvidence evidence = AsLinks(column, rows);
    return evidence.is_complete() && evidence.own == 0;
  }

  // The other ways to name rows, the likeliest first.
  const std::vector<RowNaming>& Namings() {
    constexpr size_t kMostKeys = 16;
    if (!namings_.empty()) return namings_;
    for (const auto& [column, filled] : cells_.by_column()) {
      const std::optional<Role> role = columns_.RoleOf(column);
      const bool may_be_key = !role || role == Role::kName || role == Role::kStep;
      if (!may_be_key || namings_.size() == kMostKeys || !cells_.IsKey(column)) continue;
      namings_.push_back({cells_.Index(column), column, columns_.Name(column)});
    }
    std::stable_partition(namings_.begin(), namings_.end(),
                          [&](const RowNaming& naming) { return IsMeantAsKey(naming.column); });
    RowNaming positions{.description = "their position, the first task being 1"};
    RowNaming sheet{.description = absl::StrCat("their row in the sheet, the first task being ",
                                                cells_.rows().front()->number)};
    for (const Row* row : cells_.rows()) {
      positions.rows.emplace(absl::StrCat(positions.rows.size() + 1), row);
      sheet.rows.emplace(absl::StrCat(row->number), row);
    }
    // Some tools count the blank rows and the headings between tasks, and some do not.
    const int span = cells_.rows().back()->number - cells_.rows().front()->number + 1;
    if (span != std::ssize(cells_.rows()) ||
        std::ranges::any_of(ids_, IsDigits, &RowsById::value_type::first)) {
      positions.rows.clear();
      sheet.rows.clear();
    }
    namings_.push_back(std::move(positions));
    namings_.push_back(std::move(sheet));
    return namings_;
  }

  bool IsMeantAsKey(int column) const {
    return column >= 0 && (columns_.RoleOf(column) || columns_.Meaning(column).Hints(Role::kId) ||
                           Keyword(columns_.header()[column]).ends_with("id"));
  }

  // Numbers such as costs may by chance hold all that links name.
  bool CountsRows(const RowNaming& naming) const {
    if (naming.column < 0 || IsMeantAsKey(naming.column) || !cells_.HoldsNumbers(naming.column))
      return true;
    return naming.column == 0 ||
           std::ranges::is_sorted(cells_[naming.column], {},
                                  [](const FilledCell& cell) { return NumberIn(cell.text); });
  }

  const RowNaming* FindNaming(const std::vector<int>& links) {
    const auto names_ids = [&](int column) { return AsLinks(column, ids_).naming > 0; };
    std::vector<int> filled = links;
    std::erase_if(filled, [&](int column) { return AsLinks(column, ids_).failing == 0; });
    if (filled.empty() || std::ranges::any_of(links, names_ids) ||
        std::ranges::any_of(columns_.links(), names_ids))
      return nullptr;
    for (const RowNaming& naming : Namings()) {
      const auto fits = [&](int column) {
        return Fits(column, naming.rows) && !MayCountFromZero(column, naming);
      };
      if (std::ranges::all_of(filled, fits) && CountsRows(naming)) return &naming;
    }
    return nullptr;
  }

  // A 0 means no link only if the first task has one too.
  bool MayCountFromZero(int column, const RowNaming& naming) const {
    return naming.column < 0 && (*cells_.rows().front())[column] != "0" &&
           cells_.Any(column, [](std::string_view text) { return text == "0"; });
  }

  // Where names stand in for the ids and some repeat, another column may be the real ids.
  void ReplaceRepeatedIds() {
    const int id = columns_[Role::kId];
    if (id < 0 || columns_.Meaning(id).role == Role::kId || !cells_.HasRepeats(id)) return;
    const RowNaming* used = FindNaming(columns_.links());
    const RowNaming& naming = used != nullptr ? *used : Namings().front();
    if (naming.column < 0 || columns_.RoleOf(naming.column) ||
        (used == nullptr && !IsMeantAsKey(naming.column)))
      return;
    columns_.Assign(id, columns_.Has(Role::kName) ? std::nullopt : std::optional(Role::kName));
    table_.Read(naming.column, Role::kId);
    ids_ = naming.rows;
    namings_.clear();
  }

  // Whether the columns that are read already link each pair of rows that `column` does.
  bool RepeatsLinks(int column) const {
    const auto names = [&](const Row* row, const Row* other) {
      return std::ranges::any_of(row->cells, [&](const Row::Cell& cell) {
        return HoldsLinks(columns_.RoleOf(cell.column)) &&
               std::ranges::count(ParseLinkCell(cell.text, ids_, '.').links, other,
                                  &CellLink::row) > 0;
      });
    };
    int budget = 2000;  // Of links looked at. Beyond it, the user is asked.
    return std::ranges::all_of(cells_[column], [&](const FilledCell& cell) {
      return std::ranges::all_of(
          ParseLinkCell(cell.text, ids_, '.').links, [&](const CellLink& link) {
            return --budget > 0 && (names(cell.row, link.row) || names(link.row, cell.row));
          });
    });
  }

  // Beside a column of links, numbers that name rows may be a count of them, or the same links by
  // other ids. They are further links only if the header says so.
  bool AddsLinks(int column) const {
    const std::string& header = columns_.header()[column];
    const auto is_ordinal = [](std::string_view word) {
      return IsOneOf(Keyword(word), " second third 2nd 3rd 4th other additional extra ");
    };
    return TypeInHeader(header) || std::ranges::any_of(SplitList(header, " _-"), is_ordinal);
  }

  // A cell with no quotes around its commas spills into the columns on its right.
  bool IsSpilt(int column) const {
    return columns_.header()[column].empty() && HoldsLinks(columns_.RoleOf(column - 1));
  }

  void JudgeColumn(int column) {
    const HeaderMeaning& meaning = columns_.Meaning(column);
    if ((meaning.Hints(Role::kLag) && had_links_) ||
        (meaning.Hints(Role::kComputed) && cells_.HoldsNumbers(column)))
      return;
    const bool is_expected =
        !had_links_ && (meaning.Hints(Role::kPredecessors) || meaning.Hints(Role::kSuccessors));
    const RowNaming* naming = is_expected ? FindNaming({column}) : nullptr;
    const LinkEvidence seen = AsLinks(column, naming != nullptr ? naming->rows : ids_);
    // If every row named another, they would form a loop.
    if (seen.naming > 0 && seen.naming >= seen.failing && seen.own == 0 &&
        seen.naming < std::ssize(cells_.rows())) {
      SettleReferences(column, seen, is_expected);
    }
  }

  // For a column whose cells name other rows.
  void SettleReferences(int column, const LinkEvidence& seen, bool is_expected) {
    const HeaderMeaning& meaning = columns_.Meaning(column);
    const Role way = seen.upward >= seen.downward ? Role::kPredecessors : Role::kSuccessors;
    // Small numbers name rows by chance, but then point both ways.
    const bool is_one_way = seen.is_complete() && std::min(seen.upward, seen.downward) == 0;
    if (IsSpilt(column)) {
      table_.Read(column, *columns_.RoleOf(column - 1));
    } else if (meaning.Hints(Role::kParent) && seen.is_complete() && !columns_.Has(Role::kParent)) {
      table_.Read(column, Role::kParent);
    } else if (had_links_ && seen.is_complete() && seen.is_text && !AddsLinks(column) &&
               RepeatsLinks(column)) {
      table_.Read(column, Role::kComputed);
    } else if (meaning.Hints(way) && (seen.is_text || !had_links_ || AddsLinks(column))) {
      table_.Read(column, way);
    } else if (seen.is_text || is_expected || (is_one_way && !had_links_)) {
      const Role other = way == Role::kPredecessors ? Role::kSuccessors : Role::kPredecessors;
      table_.Refuse(column, "it holds the ids of other rows, as links do",
                    {way, other, Role::kParent});
    }
  }

  // In an arrow diagram, each activity leads from one event to another.
  void ReadArrows() {
    const std::vector<int> from = table_.Hinting(Role::kFromEvent);
    const std::vector<int> to = table_.Hinting(Role::kToEvent);
    if (from.size() != 1 || to.size() != 1 || !cells_.IsFull(from[0]) || !cells_.IsFull(to[0]))
      return;
    const auto is_count = [](std::string_view text) { return IsDigits(text); };
    const auto spans_duration = [&](const Row* row) {
      return IsSameSum(*NumberIn((*row)[to[0]]) - *NumberIn((*row)[from[0]]),
                       GuessDuration(*row, columns_));
    };
    if (!cells_.All(from[0], is_count) || !cells_.All(to[0], is_count) ||
        !cells_.HoldsNumbers(from[0]) || !cells_.HoldsNumbers(to[0]))
      return;
    const bool are_times = std::ranges::all_of(cells_.rows(), spans_duration);
    columns_.Assign(from[0], are_times ? Role::kComputed : Role::kFromEvent);
    columns_.Assign(to[0], are_times ? Role::kComputed : Role::kToEvent);
    if (are_times) return;
    table_.findings.Note(kAssumed, columns_.Name(from[0]), " and ", columns_.Name(to[0]),
                         " are read as the events of an arrow diagram");
  }

  // A plan without its links looks fine and is worthless, so here a warning is too little.
  void RefuseMisspelling() {
    for (const int column : table_.Undecided()) {
      const std::string& header = columns_.header()[column];
      const bool is_near =
          absl::StrContains(Keyword(header), "predecessor") ||
          !Suggestion(header, {"Predecessors", "Successors", "Dependencies", "Depends on"}).empty();
      if (is_near && !cells_[column].empty()) {
        table_.Refuse(column, "its header suggests links, but its cells name no rows",
                      {Role::kPredecessors, Role::kSuccessors});
      }
    }
  }

  std::optional<RowsById> ChooseNaming() {
    const RowNaming* naming = FindNaming(columns_.links());
    if (naming == nullptr) return std::nullopt;
    table_.findings.Note(kAssumed, "links are read as naming rows by ", naming->description);
    if (naming->column >= 0 && !columns_.RoleOf(naming->column) &&
        !columns_.Meaning(naming->column).Hints(Role::kOutlineNumber)) {
      columns_.Assign(naming->column, Role::kIgnored);
    }
    return naming->rows;
  }

  OpenTasks& table_;
  Columns& columns_;
  const TableCells& cells_;
  const bool had_links_;  // By a header that left no doubt.
  RowsById ids_;
  std::vector<RowNaming> namings_;
};

}  // namespace

std::optional<RowsById> JudgeLinks(OpenTasks& table) { return LinkJudge(table).Judge(); }

}  // namespace ballast::tables
