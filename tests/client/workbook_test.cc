#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <zip.h>

#include <filesystem>
#include <pugixml.hpp>
#include <set>
#include <string>

#include "core/report/sheet.h"
#include "tests/client/report_support.h"

namespace ballast::report {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

class Workbook {
 public:
  explicit Workbook(const std::string& bytes) {
    zip_t* archive = zip_open_from_source(
        zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), ZIP_RDONLY, nullptr);
    for (const char* part : {"xl/worksheets/sheet1.xml", "xl/styles.xml"}) {
      zip_stat_t stat;
      EXPECT_EQ(zip_stat(archive, part, 0, &stat), 0);
      std::string xml(stat.size, ' ');
      zip_file_t* file = zip_fopen(archive, part, 0);
      zip_fread(file, xml.data(), xml.size());
      zip_fclose(file);
      EXPECT_TRUE(parts_.append_buffer(xml.data(), xml.size()));
    }
    zip_discard(archive);
  }

  std::string Find(const std::string& path) const {
    return pugi::xpath_query(path.c_str()).evaluate_string(parts_);
  }

  std::string Text(const std::string& cell) const { return Find("//c[@r='" + cell + "']/is"); }
  std::string Number(const std::string& cell) const { return Find("//c[@r='" + cell + "']/v"); }

  std::string Pattern(const std::string& cell) const {
    return Find("//numFmt[@numFmtId=//cellXfs/xf[//c[@r='" + cell +
                "']/@s + 1]/@numFmtId]/@formatCode");
  }

 private:
  pugi::xml_document parts_;
};

v1::RenderReportRequest OneActivity(const std::string& start_date) {
  auto request = Parse<v1::RenderReportRequest>(R"(
    format: FORMAT_SCHEDULE workbook: true
    problem { time_unit: "hours"
              activities { id: "1.10" name: "=1+1 <&>" duration { fixed: 6 } due: 18 } })");
  request.mutable_problem()->set_start_date(start_date);
  *request.mutable_result() = Planned(R"(
    robust_makespan: 6 activities { id: "1.10" nominal_finish: 6 due_probability: 0.95 })");
  return request;
}

Workbook Rendered(const v1::RenderReportRequest& request) {
  return Workbook(RenderReport(request, {}).value().content());
}

Sheet Filled(int rows, int columns, const std::string& text) {
  return {"Filled", [=](const Sheet::RowSink& add) {
            const Sheet::Row row(columns, {Sheet::Cell::Type::kText, text});
            for (int i = 0; i < rows; ++i) add(row);
          }};
}

std::string ReadBack(const std::string& text) {
  return Workbook(ToWorkbook(Filled(1, 1, text)).value()).Text("A1");
}

TEST(Workbook, KeepsTextDatesAndNumbersApart) {
  const Workbook book = Rendered(OneActivity("2027-03-01T06:00"));
  EXPECT_EQ(book.Text("A1"), "id");
  EXPECT_EQ(book.Text("A2"), "1.10");
  EXPECT_EQ(book.Text("B2"), "=1+1 <&>");
  EXPECT_EQ(book.Number("D2"), "46447.5");  // Noon on 1 March 2027.
  EXPECT_EQ(book.Pattern("D2"), "yyyy-mm-dd hh:mm");
  EXPECT_EQ(book.Number("M2"), "0.95");
  EXPECT_EQ(book.Find("count(//f)"), "0");
  EXPECT_EQ(book.Find("//pane[@state='frozen']/@ySplit"), "1");
  EXPECT_EQ(book.Find("//col[@min <= 4 and @max >= 4]/@width > 16"), "true");
  EXPECT_EQ(Rendered(OneActivity("")).Number("D2"), "6");
}

TEST(Workbook, HasTextForDatesThatExcelLacks) {
  const Workbook book = Rendered(OneActivity("1900-02-28T06:00"));
  EXPECT_EQ(book.Text("D2"), "1900-02-28 12:00");
  EXPECT_EQ(book.Number("S2"), "61");  // The due date, which is 1 March.
  EXPECT_EQ(Rendered(OneActivity("9999-12-31T06:00")).Text("S2"), "10000-01-01 00:00");
}

TEST(Workbook, EscapesWhatExcelOrXmlWouldMisread) {
  EXPECT_EQ(ReadBack("a_x0041_x0042_ b_x1_"), "a_x005F_x0041_x005F_x0042_ b_x1_");
  EXPECT_EQ(ReadBack("<r>\x01\xff\uFFFF</r>"), "<r>\uFFFD\uFFFD\uFFFD</r>");
}

TEST(Workbook, SaysWhereItCutsTextShort) {
  const std::string longest = std::string(32'766, 'a') + "é";
  EXPECT_EQ(ReadBack(longest), longest);
  for (const char* end : {"aa", "😀"}) {
    const std::string text = ReadBack(std::string(32'766, 'a') + end);
    EXPECT_THAT(text, StartsWith("[Cut short"));
    EXPECT_EQ(text.size(), 32'767);
  }
}

TEST(Workbook, RefusesMoreRowsOrColumnsThanExcelHas) {
  EXPECT_TRUE(ToWorkbook(Filled(1, 16'384, "a")).ok());
  EXPECT_TRUE(ToWorkbook(Filled(1'048'576, 1, "")).ok());
  for (const Sheet& sheet : {Filled(1, 16'385, "a"), Filled(1'048'577, 1, "")})
    EXPECT_THAT(ToWorkbook(sheet).status().ToString(), HasSubstr("write it as CSV"));
}

TEST(Workbook, IsNotAWebPage) {
  v1::RenderReportRequest request = OneActivity("");
  request.clear_format();
  EXPECT_THAT(RenderReport(request, {}).status().ToString(), HasSubstr("workbook"));
}

TEST(Workbook, IsMadeInMemory) {
  const auto open_files = [] {
    std::multiset<std::string> files;
    for (const auto& link : std::filesystem::directory_iterator("/proc/self/fd"))
      files.insert(std::filesystem::read_symlink(link));
    return files;
  };
  const auto before = open_files();
  auto expected = before;
  for (int i = 0; i < 2; ++i)
    expected.insert("/memfd:workbook (deleted)");  // The file, and its rows.
  const auto rows = [&](const Sheet::RowSink& add) {
    add({{Sheet::Cell::Type::kText, "id"}});
    EXPECT_EQ(open_files(), expected);
  };
  EXPECT_TRUE(ToWorkbook({"Ids", rows}).ok());
  EXPECT_EQ(open_files(), before);
}

}  // namespace
}  // namespace ballast::report
