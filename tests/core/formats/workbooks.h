// Writes workbooks with a real library, as a spreadsheet would hold what was typed.

#pragma once

#include <gtest/gtest.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <fstream>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/civil_time.h"

namespace ballast {

inline std::string WorkbookBy(const std::function<void(lxw_workbook*)>& write) {
  const std::string path = absl::StrCat(testing::TempDir(), "workbook", getpid(), ".xlsx");
  lxw_workbook* workbook = workbook_new(path.c_str());
  write(workbook);
  EXPECT_EQ(workbook_close(workbook), LXW_NO_ERROR);
  std::ifstream file(path);
  unlink(path.c_str());
  return {std::istreambuf_iterator<char>(file), {}};
}

inline lxw_format* FormatIn(lxw_workbook* workbook, const char* code) {
  lxw_format* format = workbook_add_format(workbook);
  format_set_num_format(format, code);
  return format;
}

// A number, a percentage or a date becomes a number with a format.
inline void TypeInto(lxw_workbook* workbook, lxw_worksheet* sheet, int row, int column,
                     const std::string& text) {
  double number = 0;
  if (absl::CivilDay day; text.size() == 10 && absl::ParseCivilTime(text, &day)) {
    worksheet_write_number(sheet, row, column,
                           static_cast<double>(day - absl::CivilDay(1899, 12, 30)),
                           FormatIn(workbook, "m/d/yy"));
  } else if (text.ends_with('%') && absl::SimpleAtod(text.substr(0, text.size() - 1), &number)) {
    worksheet_write_number(sheet, row, column, number / 100, FormatIn(workbook, "0%"));
  } else if (absl::SimpleAtod(text, &number)) {
    worksheet_write_number(sheet, row, column, number, nullptr);
  } else {
    worksheet_write_string(sheet, row, column, text.c_str(), nullptr);
  }
}

// Each sheet has a name, and its cells as CSV without quotes.
inline std::string WorkbookOf(const std::vector<std::pair<std::string, std::string>>& sheets) {
  return WorkbookBy([&](lxw_workbook* workbook) {
    for (const auto& [name, csv] : sheets) {
      lxw_worksheet* sheet = workbook_add_worksheet(workbook, name.c_str());
      const std::vector<std::string> lines = absl::StrSplit(csv, '\n');
      for (int row = 0; row < std::ssize(lines); ++row) {
        const std::vector<std::string> cells = absl::StrSplit(lines[row], ',');
        for (int column = 0; column < std::ssize(cells); ++column)
          TypeInto(workbook, sheet, row, column, cells[column]);
      }
    }
  });
}

}  // namespace ballast
