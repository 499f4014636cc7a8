#include "core/formats/sheet/grid.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/formats/sheet/columns.h"
#include "core/formats/sheet/csv.h"
#include "core/formats/sheet/header_rows.h"
#include "core/formats/sheet/table_cells.h"
#include "core/formats/sheet/workbook.h"
#include "core/formats/text/encoding.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

constexpr int kMostRowsForActivity = 5;  // On average: each choice or link may have its own.

using RowSpan = std::span<const Row>;

RowSpan TopOf(const Sheet& sheet) {
  return RowSpan(sheet.rows).first(std::min<size_t>(sheet.rows.size(), kMostRowsAboveHeader + 1));
}

bool HasHeader(const Sheet& sheet, Subject subject, const Choices& choices) {
  return std::ranges::any_of(
      TopOf(sheet), [&](const Row& row) { return MissingRoles(row, subject, choices).empty(); });
}

// Of several sheets that would do, the one that the caller names, or whose own name says so.
absl::StatusOr<Sheet*> ChooseSheet(std::vector<Sheet>& sheets, Subject subject, Choices& choices) {
  constexpr std::array kNames = {
      " tasks activities schedule plan operations orders tasktable task ",
      " estimates ranges uncertainty ", " risks riskregister register "};
  std::map<int, std::vector<Sheet*>> by_claim;
  for (Sheet& sheet : sheets) {
    const bool is_named = choices.Names(sheet);
    if ((sheet.is_hidden && !is_named) || !HasHeader(sheet, subject, choices)) continue;
    if (sheet.name.empty()) return &sheet;  // The first separator that gives a header.
    const auto* kind = std::ranges::find_if(
        kNames, [&](const char* names) { return IsOneOf(Keyword(sheet.name), names); });
    const bool is_for_another =
        (kind != kNames.end() && kind - kNames.begin() != static_cast<int>(subject)) ||
        (subject != Subject::kRisks && HasHeader(sheet, Subject::kRisks, choices));
    by_claim[is_for_another ? 0 : is_named ? 2 : 1].push_back(&sheet);
  }
  if (by_claim.empty()) return nullptr;
  const std::vector<Sheet*>& best = by_claim.rbegin()->second;
  if (best.size() == 1) return best.front();
  std::vector<std::string> names;
  names.reserve(best.size());
  for (const Sheet* sheet : best) names.push_back(sheet->name);
  return BadInput("the sheets ", QuotedList(names), " each have such a table; say which to read",
                  Cure{"sheets", "", names.front()});
}

// Whether the first of `rows` could be a header in another language.
bool HeadsRows(RowSpan rows) {
  return rows.size() > 1 && rows[1].width == rows[0].width && !HasNumber(rows[0]) &&
         HasNumber(rows[1]);
}

bool IsDitto(std::string_view cell) {
  constexpr auto kMarks = std::to_array<std::string_view>(
      {"\"", "''", "\u201d", "\u201c", "\u3003", "-\"-", "-do-", "ditto", "Ditto", "DITTO"});
  return std::ranges::count(kMarks, cell) > 0;
}

// Takes the rows below a header, where further tables may follow the first.
class BodyReader {
 public:
  BodyReader(Subject subject, const Choices& choices, Grid& grid)
      : subject_(subject), choices_(choices), grid_(grid) {}

  absl::Status Read(std::span<Row> rows) {
    const Row first = grid_.header;
    const Row* header = &first;
    const int narrowest = rows.empty() ? 0 : std::ranges::min_element(rows, {}, &Row::width)->width;
    for (size_t i = 0; i < rows.size(); ++i) {
      Row& row = rows[i];
      BALLAST_RETURN_IF_ERROR(row.fault);
      if (IsDecoration(row, *header)) continue;
      if (row.meaning.empty() && row.cells.size() > 1 && row.cells[0].text == first.cells[0].text) {
        if (MissingRoles(row, subject_, choices_).empty()) {
          MapColumns(*(header = &row));
          continue;
        }
        if (i > 0 && row.number > rows[i - 1].number + 1) return PassOver(rows.subspan(i));
      }
      // A separator inside a cell that has no quotes shifts the cells after it, and widens the row.
      if (row.width > std::max(header->width, narrowest) ||
          row.cells.back().column >= header->width) {
        return BadInput(InRow(row.number), "row ", row.number, ": it has ", row.width,
                        " cells, but the header has ", header->width,
                        "; put quotes around a cell that holds the separator");
      }
      Keep(std::move(row));
    }
    return absl::OkStatus();
  }

 private:
  // In the first table's columns, and with what its ditto marks stand for.
  void Keep(Row row) {
    for (Row::Cell& cell : row.cells) {
      if (!columns_.empty()) cell.column = columns_[cell.column];
      if (IsDitto(cell.text) && !grid_.below.empty()) cell.text = grid_.below.back()[cell.column];
    }
    std::erase_if(row.cells, [](const Row::Cell& cell) { return cell.text.empty(); });
    std::ranges::sort(row.cells, {}, &Row::Cell::column);
    if (!row.cells.empty()) grid_.below.push_back(std::move(row));
  }

  // Printed reports rule off their header, and repeat it on each page.
  static bool IsDecoration(const Row& row, const Row& header) {
    const auto is_rule = [](const Row::Cell& cell) {
      return cell.text.size() >= 3 && cell.text.find_first_not_of("-=:") == std::string::npos;
    };
    return std::ranges::all_of(row.cells, is_rule) ||
           std::ranges::equal(row.cells, header.cells, {}, &Row::Cell::text, &Row::Cell::text);
  }

  // A table of the same kind goes on the first, with its own order of columns and any new ones.
  void MapColumns(const Row& header) {
    std::map<std::string, int> known;
    const auto key_of = [&](const std::string& text) {
      const HeaderMeaning meaning = MeaningOf(text, subject_);
      return meaning.role && !MayRepeat(*meaning.role)
                 ? absl::StrCat("\n", NameOf(*meaning.role), meaning.unit)
                 : Folded(text);
    };
    for (const Row::Cell& cell : grid_.header.cells) known.emplace(key_of(cell.text), cell.column);
    columns_.clear();
    for (int column = 0; column < header.width; ++column) {
      const auto same = known.extract(key_of(header[column]));
      columns_.push_back(same ? same.mapped() : grid_.header.width++);
      if (!same && !header[column].empty())
        grid_.header.cells.push_back({columns_.back(), header[column]});
    }
  }

  // GanttProject lists its people below its tasks, after a gap.
  absl::Status PassOver(RowSpan rows) {
    const int number = rows.front().number;
    const bool may_matter = std::ranges::any_of(rows.front().cells, [&](const Row::Cell& cell) {
      const HeaderMeaning meaning = MeaningOf(cell.text, subject_);
      return meaning.role > Role::kDescription || meaning.Hints(Role::kPredecessors) ||
             meaning.Hints(Role::kSuccessors);
    });
    if (!may_matter) {
      grid_.findings.Note(kLeftOut, InRow(number), "another table begins in row ", number,
                          ", and is ignored");
      return absl::OkStatus();
    }
    return BadInput(
        InRow(number), "row ", number,
        ": a table of another kind begins here, and cannot be joined to the first",
        Cure{"rows", absl::StrCat(PrefixOf(subject_), number, "-", rows.back().number), "ignore"});
  }

  const Subject subject_;
  const Choices& choices_;
  Grid& grid_;
  std::vector<int> columns_;  // In the first table, of each column of a later one.
};

// The header of a column that would move dates, if its table were joined to the tasks.
std::string MoverIn(const Sheet& sheet) {
  constexpr size_t kRowsLookedAt = 5;
  for (size_t i = 0; i < std::min(sheet.rows.size(), kRowsLookedAt); ++i) {
    if (sheet.rows[i].cells.size() < 2 || i + 1 == sheet.rows.size()) continue;
    if (HasNumber(sheet.rows[i])) break;
    for (const Row::Cell& cell : sheet.rows[i].cells) {
      const HeaderMeaning meaning = MeaningOf(cell.text, Subject::kTasks);
      const bool is_first = &cell == &sheet.rows[i].cells.front();
      if (HoldsLinks(meaning.role) || meaning.HintsFully(Role::kQuantity) ||
          meaning.role == Role::kEarliestStart ||
          (!is_first && (meaning.role == Role::kResources ||
                         IsOneOf(Keyword(cell.text), " count capacity maxunits available ")))) {
        return cell.text;
      }
    }
  }
  return "";
}

absl::Status KeepOtherSheets(std::vector<Sheet>& sheets, const Sheet& chosen,
                             const Choices& choices, Grid& grid) {
  for (Sheet& other : sheets) {
    const auto holds = [&](Subject kind) { return HasHeader(other, kind, choices); };
    if (other.name.empty() || other.is_hidden || other.rows.empty()) continue;
    if (holds(Subject::kRisks) && choices.request.risks().empty()) {
      grid.findings.Warn(kLeftOut, "the risks in sheet ", Quoted(other.name),
                         " count only if the workbook is given for the risks too", Cure{"risks"});
    }
    if (holds(Subject::kTasks) || holds(Subject::kEstimates) || holds(Subject::kRisks)) continue;
    if (const std::string mover = MoverIn(other);
        !mover.empty() && choices.request.sheets().empty()) {
      return BadInput("the column ", Quoted(mover), " of sheet ", Quoted(other.name),
                      " could move a date, but only one sheet's table is read; to go on without "
                      "it, name that one",
                      Cure{"sheets", "", chosen.name});
    }
    grid.other_sheets.push_back(std::move(other));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<Sheet>> SheetsIn(std::string_view bytes, const Choices& choices) {
  if (IsWorkbook(bytes)) return ReadWorkbook(bytes);
  BALLAST_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes, choices.request.encoding()));
  std::vector<Sheet> sheets;
  for (const char separator : {',', ';', '\t', '|'})
    sheets.push_back(ReadCsv(text, separator, kMostRowsAboveHeader + 1));
  return sheets;
}

absl::StatusOr<std::optional<Grid>> FindGrid(std::string_view bytes, Subject subject,
                                             Choices& choices) {
  const int most_rows = static_cast<int>(
      std::min<int64_t>(int64_t{kMostRowsForActivity} * choices.limits.max_activities, 1 << 30));
  BALLAST_ASSIGN_OR_RETURN(std::vector<Sheet> sheets, SheetsIn(bytes, choices));
  BALLAST_ASSIGN_OR_RETURN(Sheet* const sheet, ChooseSheet(sheets, subject, choices));
  if (sheet == nullptr) return std::nullopt;
  Grid grid{.separator = sheet->separator};
  if (!IsWorkbook(bytes)) {
    BALLAST_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes, choices.request.encoding()));
    *sheet = ReadCsv(text, sheet->separator, kMostRowsAboveHeader + most_rows + 2);
    if (!text.ends_with('\n') && sheet->rows.size() > 1 &&
        sheet->rows.back().width < sheet->rows.rbegin()[1].width) {
      grid.findings.Warn(v1::Finding::CODE_CUT_OFF,
                         "the last row is short; check that it is not cut off");
    }
  } else if (sheets.size() > 1) {
    grid.findings.Note(kAssumed, "the table is that of sheet ", Quoted(sheet->name));
  }
  std::vector<Row> rows = std::move(sheet->rows);
  choices.Apply(subject, rows);
  const auto header = std::ranges::find_if(
      rows, [&](const Row& row) { return MissingRoles(row, subject, choices).empty(); });
  if (header == rows.end())
    return BadInput("the table's header is among the rows that are ignored");
  BALLAST_RETURN_IF_ERROR(header->fault);
  if (rows.end() - header > most_rows + 1) {
    return BadInput("the limit is ", choices.limits.max_activities, " activities, in ", most_rows,
                    " rows");
  }
  grid.above.assign(rows.begin(), header);
  grid.header = *header;
  BALLAST_RETURN_IF_ERROR(BodyReader(subject, choices, grid).Read({header + 1, rows.end()}));
  JoinHeaderRows(subject, grid);
  SpreadUnits(subject, grid);
  choices.Use(subject, grid.header);
  BALLAST_RETURN_IF_ERROR(choices.CheckAllUsed(subject));
  if (subject == Subject::kTasks)
    BALLAST_RETURN_IF_ERROR(KeepOtherSheets(sheets, *sheet, choices, grid));
  return grid;
}

absl::Status ExplainMissingHeader(std::string_view bytes, Subject subject, const Choices& choices) {
  constexpr size_t kRowsLookedAt = 50;
  constexpr std::array kUsualColumns = {
      R"("ID" and "Duration")", R"("Activities", "Optimistic", "Most likely" and "Pessimistic")",
      R"("Risk", "Probability", "Activities" and "Most likely")"};
  BALLAST_ASSIGN_OR_RETURN(const std::vector<Sheet> sheets, SheetsIn(bytes, choices));
  const size_t all_roles = MissingRoles({}, subject, choices).size();
  const Row* best = nullptr;
  std::pair<size_t, size_t> most;  // Of the roles that it has, and of its cells.
  for (const Sheet& sheet : sheets) {
    for (size_t i = 0; i < std::min(sheet.rows.size(), kRowsLookedAt); ++i) {
      const Row& row = sheet.rows[i];
      if (row.width >= kMostColumns) BALLAST_RETURN_IF_ERROR(row.fault);
      const std::pair merit(all_roles - MissingRoles(row, subject, choices).size(),
                            row.cells.size());
      if (merit.second < 2 || merit <= most ||
          (merit.first == 0 && !HeadsRows(RowSpan(sheet.rows).subspan(i))))
        continue;
      best = &row;
      most = merit;
    }
  }
  if (best == nullptr) {
    return BadInput("a table needs a header near its top, with columns such as ",
                    kUsualColumns[static_cast<int>(subject)]);
  }
  if (!best->fault.ok()) return best->fault;
  std::vector<std::string> headers;
  for (const Row::Cell& cell : best->cells) headers.push_back(cell.text);
  std::vector<std::string> needs;
  Phrase cures;
  for (const Role role : MissingRoles(*best, subject, choices)) {
    needs.push_back(NameOf(role));
    cures.Append(Cure{"columns", "", NameOf(role)});
  }
  return BadInput(InRow(best->number), "row ", best->number,
                  ": if this is the table's header, it lacks ", QuotedList(needs), "; choose from ",
                  QuotedList(headers), cures, AdviceOnStepsInColumns(*best));
}

}  // namespace ballast::tables
