#include "ballast/core.h"
#include "tests/core/formats/reading.h"
#include "tests/core/formats/workbooks.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr char kTwoTasks[] = "ID,Duration (days),Pred\nA,2,\nB,3,A\n";

TEST(Workbook, ShowsEachCellAsItsFormatDoesButInFull) {
  const std::string book = WorkbookBy([](lxw_workbook* workbook) {
    lxw_worksheet* sheet = workbook_add_worksheet(workbook, nullptr);
    const auto put = [&](int row, int column, double number, const char* code) {
      worksheet_write_number(sheet, row, column, number, FormatIn(workbook, code));
    };
    const std::vector<std::vector<const char*>> words = {
        {"Start"}, {"Now"}, {"ID", "Duration (h)", "Due", "Actual start", "% Complete"}};
    for (int row = 0; row < std::ssize(words); ++row) {
      for (int k = 0; k < std::ssize(words[row]); ++k)
        worksheet_write_string(sheet, row, k, words[row][k], nullptr);
    }
    put(0, 1, 46447.25, "[$-409]d-mmm-yy");
    put(1, 1, 46447.5, "yyyy\\-mm\\-dd hh:mm");
    put(3, 0, 1.1, "0.00");
    put(3, 1, 1.256, "0.0");
    put(3, 2, 46448, "dd/mm/yyyy;@");
    put(4, 0, 10, "000");
    put(4, 1, 1.5, "[h]:mm");
    put(4, 3, 0.3125, "h:mm AM/PM");
    put(4, 4, 0.255, "0%");
    put(5, 0, 0.1 + 0.2, "General");
    put(5, 1, 90, "0 \"mins\"");
  });
  EXPECT_EQ(Read(book), Read("Start,2027-03-01 06:00\nNow,2027-03-01 12:00\nID,Duration "
                             "(h),Due,Actual start,% Complete\n"
                             "1.10,1.256,2027-03-02,,\n010,36,,07:30,25.5%\n0.3,1.5,,,\n"));
  EXPECT_THAT(Read(book), HasSubstr("id: \"1.10\""));
}

TEST(Workbook, TakesAFormulasValueAndAnIndent) {
  const auto with = [](const char* result) {
    return WorkbookBy([&](lxw_workbook* workbook) {
      lxw_worksheet* sheet = workbook_add_worksheet(workbook, nullptr);
      lxw_format* indented = workbook_add_format(workbook);
      format_set_indent(indented, 1);
      for (int row = 0; const char* id : {"Task", "Ground", "Dig", "Pour"}) {
        worksheet_write_string(sheet, row, 0, id, row > 1 ? indented : nullptr);
        TypeInto(workbook, sheet, row, 1, row == 0 ? "Duration" : "4");
        ++row;
      }
      worksheet_write_formula_str(sheet, 3, 1, "=1+2", nullptr, result);
    });
  };
  EXPECT_EQ(Read(with("3")), Read("Task,Duration\nDig,4\nPour,3\n"));
  EXPECT_THAT(Read(with("#REF!")), IsRefusal("row 4", "#REF!"));
}

TEST(Workbook, HasItsTableAndItsSettingsInAnySheets) {
  const std::string book = WorkbookOf({{"Cover", "Pier 4\nAuthor,Ann"},
                                       {"Setup", "Start,2027-03-01\nWorking week,Mon-Fri"},
                                       {"Holidays", "Day,Name\n2027-03-02,Founder's day"},
                                       {"Sheet4", kTwoTasks}});
  EXPECT_EQ(Read(book),
            Read(absl::StrCat("Start,2027-03-01\nWorking week,Mon-Fri\nHolidays,2027-03-02\n",
                              kTwoTasks)));
  EXPECT_THAT(Notes(book), Contains(HasSubstr("sheet \"Sheet4\"")));
}

TEST(Workbook, AsksWhichOfSeveralTablesToRead) {
  const std::string book = WorkbookOf({{"May", "ID,Duration\nA,1\n"}, {"June", kTwoTasks}});
  EXPECT_THAT(Read(book), IsRefusal("\"May\" and \"June\"", "[sheets =May]"));
  EXPECT_EQ(Read(book, {.sheets = {"june"}}), Read(kTwoTasks));
  EXPECT_THAT(Read(book, {.sheets = {"June", "Jume"}}), IsRefusal("did you mean \"June\""));
}

TEST(Workbook, MayHoldTheTasksTheEstimatesAndTheRisks) {
  const std::string estimates = "ID,Min,Mode,Max\nA,90%,100%,150%\n";
  const std::string risks = "ID,Risk,Probability,Activities,Delay (days)\nR1,Rain,30%,B,2\n";
  const std::string book =
      WorkbookOf({{"Register", risks}, {"Ranges", estimates}, {"Plan", kTwoTasks}});
  const auto imported = [](const std::string& a, const std::string& b, const std::string& c) {
    v1::ImportProblemRequest request;
    request.set_content(a);
    request.set_estimates(b);
    request.set_risks(c);
    v1::Problem problem = ImportProblem(request).value().problem();
    problem.clear_findings();
    return TextOf(problem);
  };
  EXPECT_EQ(imported(book, book, book), imported(kTwoTasks, estimates, risks));
  EXPECT_THAT(Warnings(book), Contains(HasSubstr("risks in sheet \"Register\"")));
}

TEST(Workbook, IsRefusedIfItIsDamagedOrInflatesTooFar) {
  const std::string book = WorkbookOf({{"Plan", kTwoTasks}});
  EXPECT_THAT(Read(book.substr(0, book.size() / 2)), IsRefusal("cut off"));
  const std::string repeats = WorkbookBy([](lxw_workbook* workbook) {
    lxw_worksheet* sheet = workbook_add_worksheet(workbook, nullptr);
    const std::string text(32'000, 'x');
    for (int row = 0; row < 8'500; ++row)
      worksheet_write_string(sheet, row, 0, text.c_str(), nullptr);
  });
  ASSERT_LT(repeats.size(), 100'000);
  EXPECT_THAT(Read(repeats), IsRefusal("sheet \"Sheet1\"", "bytes in all cells"));
}

}  // namespace
}  // namespace ballast
