#include "core/formats/planning/xer/xer_file.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr int kMostXerLines = 5'000'000;
constexpr int kMostXerTables = 1'000;
constexpr size_t kMostXerColumns = 1'000;

// Removes from `text` all up to the first `separator`, and returns it.
std::string_view TakeUntil(char separator, std::string_view& text) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

std::string_view TakeCell(std::string_view& cells) {
  std::string_view cell = TakeUntil('\t', cells);
  while (cell.ends_with(' ') || cell.ends_with('\r')) cell.remove_suffix(1);
  while (cell.starts_with(' ')) cell.remove_prefix(1);
  return cell;
}

absl::Status NameColumns(std::string_view cells, XerTable& table) {
  if (!table.columns.empty()) return BadInput("the table's columns are named twice");
  while (!cells.empty()) {
    if (table.columns.size() == kMostXerColumns) {
      return BadInput("there are more than ", kMostXerColumns, " columns");
    }
    table.columns.push_back(TakeCell(cells));
    table.positions.emplace(table.columns.back(), table.columns.size() - 1);
  }
  return absl::OkStatus();
}

}  // namespace

std::string_view XerRow::Raw(const char* field) const {
  const auto position = table_->positions.find(field);
  if (position == table_->positions.end()) return {};
  std::string_view rest = cells_;
  for (int k = 0; k < position->second; ++k) TakeUntil('\t', rest);
  return TakeCell(rest);
}

std::string XerRow::Name(const char* field) const {
  return absl::StrReplaceAll(Text(field), {{"\"\"", "\""}});
}

double XerRow::Hours(const char* field) const {
  return std::round(Number(field).value_or(0) * 60) / 60;
}

std::string XerRow::Place() const {
  std::string place = absl::StrCat("line ", line_, ", table ", std::string(table_->name));
  if (const std::string_view code = Raw("task_code"); !code.empty()) {
    absl::StrAppend(&place, ", activity ", Quoted(code));
  } else if (const std::string_view key = Raw("task_id"); !key.empty()) {
    absl::StrAppend(&place, ", task_id ", Quoted(key));
  }
  return place;
}

XerFile::XerFile(std::string_view text) { first_fault_ = Split(text); }

absl::Status XerFile::Split(std::string_view text) {
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ranges::count(text, '\n'), kMostXerLines, "lines"));
  XerTable* table = &tables_.emplace_back(XerTable{.name = "ERMHDR"});
  int line = 0;
  const auto place = [&] { return absl::StrCat("line ", line, ", table ", Quoted(table->name)); };
  for (std::string_view rest = text; !rest.empty();) {
    ++line;
    table->end = text.size() - rest.size();
    std::string_view cells = TakeUntil('\n', rest);
    const std::string_view tag = TakeCell(cells);
    if (tag == "%R") {
      if (table->columns.empty()) return BadInput(place(), ": a row comes before the %F line");
      rows_[table->name].emplace_back(*table, cells, line, first_fault_);
    } else if (tag == "%T") {
      BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(tables_), kMostXerTables, "tables"));
      table = &tables_.emplace_back(XerTable{.name = TakeCell(cells)});
    } else if (tag == "%F") {
      BALLAST_RETURN_IF_ERROR(At(place(), NameColumns(cells, *table)));
    } else if (tag.starts_with("%E")) {
      return absl::OkStatus();
    } else if (tag.ends_with("ERMHDR")) {
      TakeCell(cells);  // P6's version.
      export_date_ = ParseMoment(TakeCell(cells));
    }
  }
  if (line == 1 && text.find("\r%") != std::string_view::npos) {
    return BadInput("the lines end with CR alone; save the file with LF or CR LF, as P6 does");
  }
  return BadInput(place(), ": the file is cut off, as it does not end with the line %E. Export it ",
                  "again or, if you know that it is whole, add that line");
}

const std::vector<XerRow>& XerFile::Rows(std::string_view table) const {
  static const std::vector<XerRow> kNoRows;
  const auto rows = rows_.find(table);
  return rows != rows_.end() ? rows->second : kNoRows;
}

XerFile::Index XerFile::IndexOf(std::string_view table, const char* key) const {
  Index index;
  for (const XerRow& row : Rows(table)) index[row.Raw(key)] = &row;
  index.erase("");
  return index;
}

const XerTable* XerFile::Table(std::string_view name,
                               const std::vector<std::string_view>& columns) const {
  for (const XerTable& table : tables_) {
    const auto has = [&](std::string_view column) { return table.positions.contains(column); };
    if (table.name == name && std::ranges::all_of(columns, has)) return &table;
  }
  return nullptr;
}

const XerRow* Find(const XerFile::Index& index, std::string_view key) {
  const auto row = index.find(key);
  return row != index.end() ? row->second : nullptr;
}

}  // namespace ballast::planning
