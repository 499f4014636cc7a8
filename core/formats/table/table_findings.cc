#include "core/formats/table/table_findings.h"

#include <algorithm>

#include "core/base/utf8.h"
#include "core/formats/errors.h"

namespace ballast {
namespace {

constexpr size_t kMostRemarks = 100;  // Of each kind.
constexpr int kMostShownInColumn = 10;

// Messages travel in gRPC's metadata, where a long one hides its own status code.
constexpr size_t kMostErrorBytes = 1900;

// "row 2: ", or "rows 2, 5, 9: ", cut short if there are many.
std::string RowPrefix(const std::vector<int>& rows) {
  constexpr size_t kMostListed = 20;
  if (rows.empty()) return "";
  std::string list = rows.size() == 1 ? "row " : "rows ";
  for (size_t i = 0; i < std::min(rows.size(), kMostListed); ++i) {
    absl::StrAppend(&list, i == 0 ? "" : ", ", rows[i]);
  }
  if (rows.size() > kMostListed) {
    absl::StrAppend(&list, " and ", rows.size() - kMostListed, " more");
  }
  return list + ": ";
}

}  // namespace

TableFindings::Remark* TableFindings::Find(std::vector<Remark>& remarks, const std::string& text) {
  const auto found = std::ranges::find(remarks, text, &Remark::text);
  if (found != remarks.end()) return &*found;
  return remarks.size() > kMostRemarks ? nullptr : &remarks.emplace_back(Remark{text});
}

void TableFindings::Say(std::vector<Remark>& remarks, const std::string& text) {
  Find(remarks, text);
}

bool TableFindings::Check(const absl::Status& status) {
  if (!status.ok()) Say(errors_, std::string{status.message()});
  return status.ok();
}

bool TableFindings::Check(const CsvRow& row, const absl::Status& status) {
  if (status.ok()) return true;
  if (Remark* error = Find(errors_, std::string{status.message()}))
    error->rows.push_back(row.number);
  return false;
}

bool TableFindings::Check(const CsvRow& row, int column, const absl::Status& status) {
  if (status.ok()) return true;
  if (Shows(column)) {
    errors_.push_back(
        {absl::StrCat(columns_.Place(row, column), ": ", status.message()), {}, column});
  }
  ++errors_in_column_[column];
  return false;
}

bool TableFindings::Shows(int column) const {
  const auto found = errors_in_column_.find(column);
  return errors_.size() <= kMostRemarks &&
         (found == errors_in_column_.end() || found->second < kMostShownInColumn);
}

void TableFindings::WarnOf(const CsvRow& row, const std::string& what) {
  Remark* warning = Find(warnings_, what);
  if (warning != nullptr && (warning->rows.empty() || warning->rows.back() != row.number)) {
    warning->rows.push_back(row.number);
  }
}

std::vector<std::string> TableFindings::ErrorLines(const std::vector<const CsvRow*>& rows) const {
  std::vector<std::string> lines;
  std::map<int, int> shown;
  for (const Remark& error : errors_) {
    if (error.column < 0) {
      lines.push_back(RowPrefix(error.rows) + error.text);
      continue;
    }
    const int count = errors_in_column_.at(error.column);
    const int position = ++shown[error.column];
    const auto filled = std::ranges::count_if(
        rows, [&](const CsvRow* row) { return !SaysNone((*row)[error.column]); });
    const std::optional<Role> role = columns_.RoleOf(error.column);
    if (count < 2 || count < filled || !role || role == Role::kId) {
      lines.push_back(error.text);
      if (position == kMostShownInColumn && count > position) {
        lines.push_back(
            absl::StrCat(columns_.Name(error.column), " has ", count - position, " more errors"));
      }
    } else if (position == 1) {
      lines.push_back(error.text);
      lines.push_back(absl::StrCat(columns_.Place(columns_.header(), error.column),
                                   ": this header is read as \"", NameOf(*role), "\", but all ",
                                   count,
                                   " of its cells fail; if it means something else, say so, as in ",
                                   columns_.FlagFor(error.column, Role::kIgnored)));
    }
  }
  return lines;
}

absl::Status TableFindings::Errors(const std::vector<const CsvRow*>& rows) const {
  if (errors_.empty()) return absl::OkStatus();
  const std::vector<std::string> lines = ErrorLines(rows);
  std::string message(Utf8Prefix(lines.front(), kMostErrorBytes));
  size_t shown = 1;
  for (; shown < lines.size() && message.size() + lines[shown].size() < kMostErrorBytes; ++shown) {
    absl::StrAppend(&message, "\n", lines[shown]);
  }
  if (shown < lines.size()) {
    absl::StrAppend(&message, "\nand at least ", lines.size() - shown, " more");
  }
  return BadInput(message);
}

void TableFindings::AddWarningsTo(ProblemFile& file) const {
  const auto add = [](const std::vector<Remark>& remarks, std::vector<std::string>& lines) {
    for (const Remark& remark : remarks) lines.push_back(RowPrefix(remark.rows) + remark.text);
    if (remarks.size() > kMostRemarks) lines.back() = "further warnings are left out";
  };
  add(warnings_, file.warnings);
  add(notes_, file.notes);
}

std::string QuotedList(const std::vector<std::string>& names) {
  constexpr size_t kMostBytes = 1200;
  std::string list;
  size_t shown = 0;
  for (; shown < names.size() && list.size() < kMostBytes; ++shown) {
    if (shown > 0) list += shown + 1 == names.size() ? " and " : ", ";
    list += Quoted(names[shown]);
  }
  if (shown < names.size()) absl::StrAppend(&list, " and ", names.size() - shown, " more");
  return list;
}

}  // namespace ballast
