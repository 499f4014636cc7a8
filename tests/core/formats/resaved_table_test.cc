// A shop's table, saved again as people and spreadsheets do.

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

constexpr char kSettings[] =
    "Start|2027-03-01 06:00\nNow|2027-03-15 10:40\nShifts|Mon-Fri|06:00-14:00\n"
    "Shifts (Saw; Mill)|Mon-Sat|06:00-22:00\nHolidays|2027-03-26\n"
    "Breakdown (Saw)|2027-03-15 10:40|14:00\nChangeovers "
    "(Saw)|steel|brass\nsteel|0|0.5\nbrass|1.5|0\n";
constexpr char kOperations[] =
    "Order|Step|Machine|Time (h)|Family|Due|Actual "
    "start\nGear|10|Saw|2.5|steel|2027-03-26|2027-03-15 10:40\n"
    "Gear|20|Lathe|4|steel|2027-03-26|\nGear|20|Mill|6|steel|2027-03-26|\nPin|10|Saw|2|brass||\n";

struct Saving {
  char separator = ',';
  bool quotes_all = false;
  bool fills_rows = false;  // With empty cells, up to the widest.
  const char* line_end = "\n";
  std::vector<std::pair<std::string, std::string>> respellings;
};

std::string Saved(const std::string& text, const Saving& saving) {
  constexpr size_t kWidth = 7;
  const std::string respelt = absl::StrReplaceAll(text, saving.respellings);
  std::string file;
  for (const absl::string_view line : absl::StrSplit(respelt, '\n', absl::SkipEmpty())) {
    std::vector<std::string> cells = absl::StrSplit(line, '|');
    if (saving.fills_rows) cells.resize(kWidth);
    for (const std::string& cell : cells) {
      const char* quote =
          saving.quotes_all || cell.find(saving.separator) != std::string::npos ? "\"" : "";
      absl::StrAppend(&file, quote, cell, quote, std::string(1, saving.separator));
    }
    file.pop_back();
    file += saving.line_end;
  }
  return file;
}

TEST(ResavedShop, ReadsTheSameInOneFileOrTwo) {
  const std::string whole = std::string(kSettings) + kOperations;
  const std::string clean = Read(Saved(whole, {}));
  ASSERT_THAT(clean, testing::HasSubstr("changeovers {"));
  const std::vector<Saving> savings = {
      {.quotes_all = true, .line_end = "\r\n\r\n"},
      {.separator = '\t',
       .respellings = {{"Order|Step", "ORDER | step "},
                       {"Shifts", "SHIFTS"},
                       {"Start", "Start date:"},
                       {"Changeovers (Saw)", "Changeovers: Saw"}}},
      {.separator = ';',
       .fills_rows = true,
       .line_end = "\r\n",
       .respellings = {{".5", ",5"},
                       {"2027-03-01", "01.03.2027"},
                       {"2027-03-15", "15.03.2027"},
                       {"2027-03-26", "26.03.2027"}}},
      {.fills_rows = true,
       .respellings = {{"2027-03-01 06:00", "3/1/2027 6:00 AM"},
                       {"2027-03-15", "3/15/2027"},
                       {"2027-03-26", "Mar 26, 2027"},
                       {"|14:00", "|2:00:00 PM"}}},
      {.respellings = {{"2027-03-01", "01/03/2027"},
                       {"2027-03-26", "26/03/2027"},
                       {"Mon-Fri", "Mon\u2013Fri"}}},
  };
  for (const Saving& saving : savings) {
    EXPECT_EQ(Read("\xEF\xBB\xBFWeek 9\n" + Saved(whole, saving)), clean) << Saved(whole, saving);
    const std::string settings = Saved(kSettings, saving);
    EXPECT_EQ(Read(Saved(kOperations, saving), {.settings = {settings}}), clean) << settings;
  }
}

}  // namespace
}  // namespace ballast
