#include "core/formats/table/task_table.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "core/formats/errors.h"
#include "core/formats/table/columns.h"
#include "core/formats/table/link_cell.h"
#include "core/formats/table/row_times.h"
#include "core/formats/table/table_resources.h"

namespace ballast {
namespace {

constexpr int kMostRowsAboveHeader = 50;
constexpr size_t kMostWarnings = 100;

struct Rows {
  std::vector<CsvRow> above;
  CsvRow header;
  std::vector<CsvRow> below;
};

// Reads as far as the header. Nothing if there is none.
std::optional<Rows> ReadTop(CsvReader& reader) {
  Rows rows;
  while (rows.above.size() <= kMostRowsAboveHeader) {
    absl::StatusOr<std::optional<CsvRow>> row = reader.Next();
    if (!row.ok() || !*row) break;
    if (IsHeader(**row)) {
      rows.header = std::move(**row);
      return rows;
    }
    rows.above.push_back(std::move(**row));
  }
  return std::nullopt;
}

absl::StatusOr<Rows> ReadRows(std::string_view text, char separator, const Limits& limits) {
  CsvReader reader(text, separator);
  std::optional<Rows> rows = ReadTop(reader);
  if (!rows) return BadInput("the table has no header");
  while (true) {
    BALLAST_ASSIGN_OR_RETURN(std::optional<CsvRow> row, reader.Next());
    if (!row) return *std::move(rows);
    // A few rows, such as that of the capacities, are no activities.
    if (std::ssize(rows->below) >= int64_t{limits.max_activities} + kMostRowsAboveHeader) {
      return BadInput("row ", row->number, ": the limit is ", limits.max_activities, " activities");
    }
    rows->below.push_back(*std::move(row));
  }
}

// A separator inside a cell that has no quotes shifts the cells after it, and widens the row.
absl::Status CheckWidths(const Rows& rows) {
  if (rows.below.empty()) return absl::OkStatus();
  const int narrowest = std::ranges::min_element(rows.below, {}, &CsvRow::width)->width;
  for (const CsvRow& row : rows.below) {
    if (row.width > std::max(rows.header.width, narrowest) ||
        row.cells.back().column >= rows.header.width) {
      return BadInput("row ", row.number, ": it has ", row.width, " cells, but the header has ",
                      rows.header.width, "; put quotes around a cell that holds the separator");
    }
  }
  return absl::OkStatus();
}

bool HasDigit(const CsvRow::Cell& cell) {
  return std::ranges::any_of(cell.text, absl::ascii_isdigit);
}

class TableReader {
 public:
  TableReader(Rows rows, const Columns& columns, NumberStyle& style, const ReadOptions& options)
      : rows_(std::move(rows)),
        columns_(columns),
        style_(style),
        limits_(options.limits),
        resources_(columns, style, options.capacities, file_.problem) {}

  absl::StatusOr<ProblemFile> Read() && {
    BALLAST_RETURN_IF_ERROR(SortRows());
    if (tasks_.empty())
      return BadInput("row ", rows_.header.number, ": no activities follow the header");
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(tasks_), limits_.max_activities, "activities"));
    ObserveNumbers();
    for (const CsvRow& row : rows_.above) BALLAST_RETURN_IF_ERROR(ReadSetting(row));
    BALLAST_RETURN_IF_ERROR(resources_.FindColumns(capacities_));
    WarnOfIgnoredColumns();
    for (const CsvRow* row : tasks_) BALLAST_RETURN_IF_ERROR(AddActivity(*row));
    for (const CsvRow* row : tasks_) BALLAST_RETURN_IF_ERROR(AddLinks(*row));
    WarnOfAssumedShape();
    file_.problem.set_time_unit(style_.unit());
    return std::move(file_);
  }

 private:
  const std::string& Cell(const CsvRow& row, Role role) const { return row[columns_[role]]; }

  template <typename... Pieces>
  void Warn(const Pieces&... pieces) {
    if (file_.warnings.size() < kMostWarnings) {
      file_.warnings.push_back(absl::StrCat(pieces...));
    } else if (file_.warnings.size() == kMostWarnings) {
      file_.warnings.emplace_back("further warnings are left out");
    }
  }

  // Whether the row is marked, in place of an id or a name, with one of `keywords`.
  bool IsLabelled(const CsvRow& row, const std::set<std::string>& keywords) const {
    const std::string& id = Cell(row, Role::kId);
    if (!id.empty()) return keywords.contains(Keyword(id));
    return keywords.contains(Keyword(Cell(row, Role::kName))) ||
           keywords.contains(Keyword(row.cells.front().text));
  }

  bool HasTimes(const CsvRow& row) const {
    return std::ranges::any_of(columns_.by_role(), [&](const auto& entry) {
      return entry.first >= Role::kDuration && !SaysNone(row[entry.second]);
    });
  }

  bool HoldsCapacities(const CsvRow& row) const {
    return IsLabelled(row, {"capacity", "capacities", "available", "availability"}) &&
           !HasTimes(row);
  }

  absl::Status KeepCapacities(const CsvRow& row) {
    if (capacities_.number > 0) return BadInput("row ", row.number, ": a second row of capacities");
    capacities_ = row;
    return absl::OkStatus();
  }

  // Tells the activities from the other rows below the header.
  absl::Status SortRows() {
    for (const CsvRow& row : rows_.below) {
      const bool has_id = !SaysNone(Cell(row, Role::kId));
      if (HoldsCapacities(row)) {
        BALLAST_RETURN_IF_ERROR(KeepCapacities(row));
      } else if (&row == &rows_.below.back() && Cell(row, Role::kPredecessors).empty() &&
                 IsLabelled(row, {"total", "totals", "sum", "grandtotal"})) {
        Warn("row ", row.number, " is taken for a total, and ignored");
      } else if (row.width == 1 || (!has_id && row.cells.size() == 1 && !HasTimes(row))) {
        Warn("row ", row.number, ", ", Quoted(row.cells.front().text),
             ", is taken for a note, and ignored");
      } else if (!has_id && &row == &rows_.below.front() &&
                 std::ranges::none_of(row.cells, HasDigit)) {
        BALLAST_RETURN_IF_ERROR(ReadUnits(row));
      } else {
        tasks_.push_back(&row);
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadUnits(const CsvRow& row) {
    Warn("row ", row.number, " is taken for a row of units");
    for (const auto& [role, column] : columns_.by_role()) {
      const std::string word = Keyword(row[column]);
      if (role < Role::kDuration || !IsTimeUnit(word)) continue;
      BALLAST_RETURN_IF_ERROR(At(columns_.Place(row, column), style_.UseUnit(word)));
    }
    return absl::OkStatus();
  }

  void ObserveNumbers() {
    for (const CsvRow* row : tasks_) {
      for (const auto& [role, column] : columns_.by_role()) {
        if (role >= Role::kDuration) style_.Observe((*row)[column]);
      }
    }
  }

  // Reads a row above the header, such as "Deadline, 120".
  absl::Status ReadSetting(const CsvRow& row) {
    if (HoldsCapacities(row)) return KeepCapacities(row);
    const std::string keyword = Keyword(row.cells.front().text);
    if (row.cells.size() != 2 || (keyword != "deadline" && keyword != "now")) {
      if (keyword != "sep") Warn("row ", row.number, " is above the header, and ignored");
      return absl::OkStatus();
    }
    const absl::StatusOr<double> time = style_.ReadTime(row.cells.back().text);
    if (!time.ok()) return At(absl::StrCat("row ", row.number), time.status());
    keyword == "now" ? file_.problem.set_now(*time) : file_.problem.set_deadline(*time);
    return absl::OkStatus();
  }

  void WarnOfIgnoredColumns() {
    std::map<int, bool> holds_counts;  // By each column that is in use.
    for (const CsvRow* row : tasks_) {
      for (const CsvRow::Cell& cell : row->cells) {
        if (columns_.HasRole(cell.column) || resources_.HasColumn(cell.column)) continue;
        bool& is_count = holds_counts.emplace(cell.column, true).first->second;
        is_count = is_count && style_.ReadCount(cell.text).ok();
      }
    }
    for (const CsvRow::Cell& cell : rows_.header.cells) {
      if (!columns_.HasRole(cell.column) && !resources_.HasColumn(cell.column)) {
        holds_counts.emplace(cell.column, false);
      }
    }
    for (const auto& [column, is_count] : holds_counts) {
      const std::string& name = rows_.header[column];
      if (name.empty()) {
        Warn("column ", column + 1, " has no header, and is ignored");
      } else {
        Warn("column ", Quoted(name), " is ignored",
             is_count ? "; if it is a resource, give its capacity, as in " + Quoted(name + " (4)")
                      : "");
      }
    }
  }

  void WarnOfAssumedShape() {
    const auto is_triangular = [](const v1::Activity& activity) {
      return activity.duration().has_triangular();
    };
    if (!columns_.Has(Role::kDistribution) &&
        std::ranges::any_of(file_.problem.activities(), is_triangular)) {
      Warn("three-point estimates are read as triangular; a column \"Distribution\" can say pert");
    }
  }

  absl::Status AddActivity(const CsvRow& row) {
    const std::string& id = Cell(row, Role::kId);
    if (id.empty())
      return BadInput(columns_.Place(row, columns_[Role::kId]), ": the id is missing");
    if (const auto [first, is_new] = ids_.emplace(id, row.number); !is_new) {
      return BadInput(columns_.Place(row, columns_[Role::kId]), ": ", Quoted(id),
                      " is already the id of row ", first->second);
    }
    v1::Activity& activity = *file_.problem.add_activities();
    activity.set_id(id);
    activity.set_name(Cell(row, Role::kName));
    BALLAST_RETURN_IF_ERROR(ReadRowTimes(row, columns_, style_, activity));
    if (!activity.has_duration()) {
      Warn("row ", row.number, " has no duration, and is taken for a milestone");
    }
    if (activity.has_actual_start() && !file_.problem.has_now()) {
      return BadInput(columns_.Place(row, columns_[Role::kActualStart]),
                      ": it needs the present time, in a row such as \"Now, 12\" above the header");
    }
    return resources_.ReadDemands(row, activity);
  }

  absl::Status AddLinks(const CsvRow& row) {
    const bool is_reversed = columns_.Has(Role::kSuccessors);
    const int column = columns_[is_reversed ? Role::kSuccessors : Role::kPredecessors];
    absl::StatusOr<std::vector<v1::Link>> links = ReadLinkCell(row[column], ids_, style_);
    if (!links.ok()) return At(columns_.Place(row, column), links.status());
    for (v1::Link& link : *links) {
      link.set_successor(Cell(row, Role::kId));
      if (is_reversed) link.mutable_predecessor()->swap(*link.mutable_successor());
      *file_.problem.add_links() = std::move(link);
    }
    return CheckLimit(file_.problem.links_size(), limits_.max_links, "links");
  }

  const Rows rows_;
  const Columns& columns_;
  NumberStyle& style_;
  const Limits limits_;
  ProblemFile file_;
  TableResources resources_;
  std::vector<const CsvRow*> tasks_;
  CsvRow capacities_;
  RowsById ids_;
};

}  // namespace

std::optional<char> FindTableSeparator(std::string_view text) {
  for (const char separator : {',', ';', '\t'}) {
    if (CsvReader reader(text, separator); ReadTop(reader)) return separator;
  }
  return std::nullopt;
}

absl::StatusOr<ProblemFile> ReadTaskTable(std::string_view text, char separator,
                                          const ReadOptions& options) {
  BALLAST_ASSIGN_OR_RETURN(Rows rows, ReadRows(text, separator, options.limits));
  BALLAST_RETURN_IF_ERROR(CheckWidths(rows));
  const bool may_be_cut =
      !text.ends_with('\n') && !rows.below.empty() && rows.below.back().width < rows.header.width;
  NumberStyle style(separator);
  BALLAST_ASSIGN_OR_RETURN(const Columns columns, Columns::Of(rows.header, style));
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file,
                           TableReader(std::move(rows), columns, style, options).Read());
  if (may_be_cut) file.warnings.emplace_back("the last row is short; check that it is not cut off");
  return file;
}

}  // namespace ballast
