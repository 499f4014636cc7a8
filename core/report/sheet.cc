#include "core/report/sheet.h"

#include <sys/mman.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <memory>
#include <sstream>
#include <string_view>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"
#include "core/report/escape.h"

namespace ballast {

// A file that is only in memory, or null. Its symbol replaces the function with which libxlsxwriter
// opens temporary files. Those would put users' data on a disk, which a server may not have, and
// the library does not notice when that disk is full.
FILE* OpenMemoryFile(const char* folder) asm("lxw_tmpfile");
FILE* OpenMemoryFile(const char* /*folder*/) {
  return fdopen(memfd_create("workbook", MFD_CLOEXEC), "w+b");
}

namespace {

using CellType = Sheet::Cell::Type;

// Text that Excel reads back as it is, unless it is too long for a cell.
std::string WorkbookText(std::string_view whole) {
  constexpr size_t kLongest = 32'767;  // In units of UTF-16, each of which has at most three bytes.
  std::string text = Printable(whole);
  // XML has no U+FFFE or U+FFFF, and Excel would read "_x0041_" as "A".
  absl::StrReplaceAll({{"\uFFFE", "\uFFFD"}, {"\uFFFF", "\uFFFD"}}, &text);
  for (size_t at = text.find("_x"); at < 3 * kLongest; at = text.find("_x", at + 1)) {
    const size_t end = text.find_first_not_of("0123456789ABCDEFabcdef", at + 2);
    if (end != at + 6 || text[end] != '_') continue;
    text.insert(at, "_x005F");
    at = end;
  }
  size_t length = 0;
  for (std::string_view rest = text; !rest.empty();)
    length += TakeCharacter(rest).bytes.size() == 4 ? 2 : 1;
  if (length <= kLongest) return text;
  text.insert(0, "[Cut short to fit a cell. The CSV file has it all.] ");
  return std::string(Utf8Prefix(text, kLongest));
}

class WorksheetWriter {
 public:
  WorksheetWriter(lxw_workbook& book, const char* name)
      : book_(book), sheet_(workbook_add_worksheet(&book, name)) {
    format_set_bold(heading_);
  }

  absl::Status Write(const Sheet& sheet) {
    if (sheet_ == nullptr) return ToStatus(LXW_ERROR_CREATING_TMPFILE);
    sheet.for_each_row([&](const Sheet::Row& row) { Add(row); });
    if (rows_ > LXW_ROW_MAX || widths_.size() > LXW_COL_MAX) {
      return BadInput("a workbook holds ", LXW_ROW_MAX, " rows and ", LXW_COL_MAX,
                      " columns, but this list has ", rows_, " and ", widths_.size(),
                      ", so write it as CSV");
    }
    constexpr double kMargin = 3;
    constexpr double kWidest = 50;
    for (size_t c = 0; c < widths_.size(); ++c)
      worksheet_set_column(sheet_, c, c, std::min(widths_[c] + kMargin, kWidest), nullptr);
    worksheet_freeze_panes(sheet_, 1, 0);
    // Excel would offer to turn the id 1.10 into a number.
    worksheet_ignore_errors(sheet_, LXW_IGNORE_NUMBER_STORED_AS_TEXT, "A1:XFD1048576");
    return ToStatus(error_);
  }

  static absl::Status ToStatus(lxw_error error) {
    if (error == LXW_NO_ERROR) return absl::OkStatus();
    return absl::InternalError(absl::StrCat("cannot make the workbook: ", lxw_strerror(error)));
  }

 private:
  lxw_format* Format(const char* pattern) {
    lxw_format* format = workbook_add_format(&book_);
    format_set_num_format(format, pattern);
    return format;
  }

  void Add(const Sheet::Row& row) {
    widths_.resize(std::max(widths_.size(), row.size()));
    for (size_t c = 0; c < row.size() && error_ == LXW_NO_ERROR; ++c) {
      widths_[c] = std::max(widths_[c], row[c].text.size());
      if (!row[c].text.empty()) error_ = Add(c, row[c]);
    }
    ++rows_;
  }

  lxw_error Add(lxw_col_t column, const Sheet::Cell& cell) {
    // Excel counts days from here, but rightly only from 1 March 1900.
    constexpr absl::CivilSecond kEpoch(1899, 12, 30);
    if (cell.type == CellType::kDate && cell.date >= absl::CivilDay(1900, 3, 1) &&
        cell.date.year() <= 9999) {
      const bool has_seconds = std::ranges::count(cell.text, ':') == 2;
      return worksheet_write_number(sheet_, rows_, column, (cell.date - kEpoch) / 86'400.0,
                                    has_seconds ? second_ : minute_);
    }
    const bool is_chance = cell.type == CellType::kChance;
    if (double number = 0;
        (is_chance || cell.type == CellType::kNumber) && absl::SimpleAtod(cell.text, &number))
      return worksheet_write_number(sheet_, rows_, column, number, is_chance ? chance_ : nullptr);
    return worksheet_write_string(sheet_, rows_, column, WorkbookText(cell.text).c_str(),
                                  rows_ == 0 ? heading_ : text_);
  }

  lxw_workbook& book_;
  lxw_worksheet* sheet_;
  lxw_format* heading_ = Format("@");
  lxw_format* text_ = Format("@");  // So that it stays text when it is edited.
  lxw_format* chance_ = Format("0.00%");
  lxw_format* minute_ = Format("yyyy-mm-dd hh:mm");
  lxw_format* second_ = Format("yyyy-mm-dd hh:mm:ss");
  lxw_row_t rows_ = 0;
  std::vector<size_t> widths_;
  lxw_error error_ = LXW_NO_ERROR;  // The first.
};

}  // namespace

std::string ToCsv(const Sheet& sheet) {
  std::string csv = "\uFEFF";
  sheet.for_each_row([&](const Sheet::Row& row) {
    for (const Sheet::Cell& cell : row) {
      absl::StrAppend(&csv, cell.type == CellType::kText ? CsvCell(cell.text) : cell.text,
                      &cell == &row.back() ? "\r\n" : ",");
    }
  });
  return csv;
}

absl::StatusOr<std::string> ToWorkbook(const Sheet& sheet) {
  // The library writes only to a file that has a name.
  const std::unique_ptr<FILE, int (*)(FILE*)> file(OpenMemoryFile(nullptr), fclose);
  if (file == nullptr) return WorksheetWriter::ToStatus(LXW_ERROR_CREATING_XLSX_FILE);
  const std::string path = absl::StrCat("/proc/self/fd/", fileno(file.get()));
  lxw_workbook_options options = {.constant_memory = LXW_TRUE};
  lxw_workbook* book = workbook_new_opt(path.c_str(), &options);
  if (book == nullptr) return WorksheetWriter::ToStatus(LXW_ERROR_MEMORY_MALLOC_FAILED);
  absl::Status status = WorksheetWriter(*book, sheet.name).Write(sheet);
  status.Update(WorksheetWriter::ToStatus(workbook_close(book)));
  BALLAST_RETURN_IF_ERROR(status);
  return (std::ostringstream() << std::ifstream(path, std::ios::binary).rdbuf()).str();
}

}  // namespace ballast
