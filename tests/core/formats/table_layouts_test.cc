// Tables as people lay them out, against the plain table that says the same.

#include "ballast/core.h"
#include "tests/core/formats/reading.h"
#include "tests/core/formats/workbooks.h"

namespace ballast {
namespace {

using testing::HasSubstr;

void ExpectSame(const std::string& plain, const std::vector<std::string>& layouts,
                const ReadOptions& options = {}) {
  ASSERT_THAT(Read(plain), HasSubstr("activities {"));
  for (const std::string& layout : layouts) EXPECT_EQ(Read(layout, options), Read(plain)) << layout;
}

TEST(TableLayout, MayHaveAHeaderOfTwoRowsOrAColumnOfUnits) {
  ExpectSame("ID,Min (days),Mode (days),Max (days)\nA,2,5,11\n",
             {"ID,Duration (days),,\n,Min,Most likely,Max\nA,2,5,11\n",
              ",Time (days),,,Cost,,\nID,Min,Mode,Max,Min,Mode,Max\nA,2,5,11,100,200,900\n",
              "ID,Min,Mode,Max,Unit\nA,2,5,11,days\n"});
  ExpectSame("ID,Duration (h)\nA,2\nB,1.5\n",
             {"ID,Duration,UoM\nA,2,hours\nB,90,min\n", "ID,Duration (h:mm)\nA,2:00\nB,1:30\n",
              "ID,Duration\nA,2h\nB,1h 30m\n"});
  EXPECT_THAT(Read("ID,Duration\nA,1:30\n"), IsRefusal("minutes and seconds", "Unit=hours"));
}

TEST(TableLayout, LosesNoColumnToOneOddCell) {
  const std::string top =
      "Order,Step,Machine,Time per piece (min),Qty,Setup,Lag\nJ,1,Saw,1,100,5,\n";
  ExpectSame(top + "J,2,Mill,1,100,5,3\n", {top + "J,2,Mill,1,100 ea,5,3\n"});
  EXPECT_THAT(Read(top + "J,2,Mill,1,some,5,3\n"), IsRefusal("row 3, column \"Qty\""));
  EXPECT_THAT(Read(top + "J,2,Mill,1,100,incl.,3\n"), IsRefusal("row 3, column \"Setup\""));
  EXPECT_THAT(Read(top + "J,2,Mill,1,100,5,3\nJ,3,Saw,1,100,5,tbc\n"), IsRefusal("column \"Lag\""));
  ExpectSame("ID,Duration,Pred,Due\nA,1,,\nB,2,A,9\n",
             {"ID,Duration,Pred,Due date,Rev,W1,1 Mar 2027\nA,1,Start,TBC,1,1,\nB,2,a,9,2,,1\n"});
  for (const std::string header : {"Revised duration", "Contingency", "Qty done"}) {
    EXPECT_THAT(Read("ID,Duration," + header + "\nA,1,250\n"), IsRefusal(header + "=ignore"));
  }
}

TEST(TableLayout, MaySpellOutAShopsTimes) {
  ExpectSame(
      "Order,Step,Machine,Time (min)\nK,2,Mill,10\nK,1,Saw,40\nJ,1,Saw or Mill,30\n",
      {"Machine,Order,Step,Time (min),Alt machine\nMill,K,2,10,\nSaw,J,1,30,Mill\n,K,1,40,\n",
       "Order,Step,Machine,Setup,Setup time,Time (min per 100 pcs),No. off,Total\n"
       "K,1,Saw,,,8,500,40\nK,2,Mill,,,2,,10\nJ,1,Saw or Mill,4,6,10,200,30\n"});
  ExpectSame("Order,Step,Machine,Time,Lag\nJ,1,Saw,30,\nJ,2,Mill,60,30\n",
             {"Order,Step,Machine,Time,Queue,Move\nJ,1,Saw,30,0,10\nJ,2,Mill,60,20,0\n"},
             {.columns = {{"Queue", "lag"}, {"Move", "lag"}}});
  const std::string work = "Order,Step,Machine,Time (h),Family\nJ,1,Saw,3,red\nJ,2,Saw,3,blue\n";
  ExpectSame("Changeovers,red,blue\nred,,1\nblue,2,\n" + work,
             {"From,To,Changeover (min)\nred,blue,60\nblue,red,120\n" + work});
  ExpectSame("ID,Duration,Crane (1)\nA,1,1\n",
             {"ID,Duration,Crane (max 1)\nA,1,1\n", "ID,Duration,Crane (1 available)\nA,1,1\n"});
}

TEST(TableLayout, MayListHolidaysAndHoursUnderATitle) {
  const std::string start = "Start,2027-03-01\n";
  const std::string week = start + "Working week,Mon-Fri,08:00-16:00\n";
  const std::string work = "ID,Duration (days)\nA,3\n";
  ExpectSame(
      week + "Holidays,2027-03-02..2027-03-04\n" + work,
      {week + "Holidays\n2027-03-02..2027-03-04\n" + work,
       start + "Mon-Fri,08:00,16:00\nHours per day,8\nShutdown,2027-03-02,2027-03-04\n" + work,
       WorkbookOf({{"Plan", week + work},
                   {"Bank Holidays 2027", "Name,From,To\nFair,2027-03-02,2027-03-04"}})});
  EXPECT_THAT(Read(week + "Lunch,12:00-13:00\n" + work),
              IsRefusal("Working week=", "[rows 3=ignore]"));
}

TEST(TableLayout, MayPutSettingsSideBySide) {
  const std::string work = "ID,Duration (days)\nA,3\n";
  const std::string settings = "Start,2027-03-01\nWorking week,Mon-Fri\n";
  ExpectSame(settings + work,
             {"Start,2027-03-01,Working week,Mon-Fri\n" + work,
              "Project,Barn,Start,2027-03-01\nClient,Farm,,Working week:,Mon-Fri\n" + work,
              "Barn,Start: 2027-03-01,Working week: Mon-Fri\n" + work,
              "Project,Start,Working week\nBarn,2027-03-01,Mon-Fri\n" + work});
  EXPECT_THAT(Read("Start,Working week,Lunch\n2027-03-01,Mon-Fri,12:00-13:00\n" + work),
              IsRefusal("row 2", "Working week="));
  const std::string list = "Permit,Start,Deadline\nRoad,2027-04-01,\nCrane,,2027-05-10\n";
  const std::string both = "Permit,Start,Deadline\nRoad,2027-04-01,2027-04-09\nCrane,2027-04-05,\n";
  ExpectSame(settings + work, {WorkbookOf({{"Plan", settings + work}, {"Permits", list}})});
  EXPECT_THAT(Read(settings + both + work), IsRefusal("\"Road\" is no setting"));
}

TEST(TableLayout, MayNameAMachineInSeveralWays) {
  const std::string top = "ID,Machine,Time\nA,Lathe 1,3\n";
  ExpectSame(top + "B,Lathe 1,3\n", {top + "B,LATHE1,3\n", top + "B,Lathe-1,3\n",
                                     top + "B,\"\"\"\",ditto\n", top + "B,\u3003,3\n"});
  const std::string shifts = "Unit,hours\nStart,2027-03-01\nShifts (M3),daily,06:00-14:00\n";
  const std::string work = ",2027-03-02\nID,Machine,Time\nA,M3,30\n";
  ExpectSame(shifts + "Holidays (M3)" + work, {shifts + "Holidays (m-3)" + work});
  EXPECT_THAT(Read(shifts + "Holidays (3)" + work), IsRefusal("are one machine"));
  EXPECT_THAT(Read("ID,Machine,Time\nA,M1-1,3\nB,M11,3\n"), HasSubstr("id: \"M11\""));
}

TEST(TableLayout, TellsWhatLimitsTheWorkFromWhatDoesNot) {
  ExpectSame("ID,Duration\nA,1\n", {"ID,Duration,Budget (2027)\nA,1,1500\n"});
  EXPECT_THAT(Read("ID,Duration,Power (2050)\nA,1,1500\n"), HasSubstr("capacity: 2050"));
  ExpectSame("ID,Duration,Status\nA,1,Done\nB,2,\n",
             {"ID,Duration,Status\nA,1,REL CNF PRT\nB,2,REL\n"});

  const std::string shop = "ID,Machine,Time,Machines available\nA,Saw,3,";
  ExpectSame("ID,Machine,Time\nA,Saw,3\n", {shop + "1\n"});
  EXPECT_THAT(Read(shop + "2\n"), IsRefusal("Capacity (NAME)=2", "Machines available=ignore"));

  const std::string week = "Start,2027-03-01\nWorking week,Mon-Fri\n";
  const std::string rows = "\nA,9,Yes\nB,9,No\n";
  EXPECT_THAT(Read(week + "ID,Days,Works weekends" + rows), IsRefusal("Working week (NAME)="));
  const std::string weeks = week + "Working week (Yes),Mon-Sun\nWorking week (No),Mon-Fri\n";
  ExpectSame(weeks + "ID,Days,Calendar" + rows, {weeks + "ID,Days,Works weekends" + rows},
             {.columns = {{"Works weekends", "calendar"}}});
}

TEST(TableLayout, MayMergeCellsButNotSpreadOverSheets) {
  const std::string merged = WorkbookBy([](lxw_workbook* workbook) {
    lxw_worksheet* sheet = workbook_add_worksheet(workbook, nullptr);
    for (int k = 0; const char* text : {"ID", "Machine", "Time", "A", "", "3", "B", "", "4"}) {
      TypeInto(workbook, sheet, k / 3, k % 3, text);
      ++k;
    }
    worksheet_merge_range(sheet, 1, 1, 2, 1, "Saw", nullptr);
  });
  const std::string plain = "ID,Machine,Time\nA,Saw,3\nB,Saw,4\n";
  ExpectSame(plain, {merged, WorkbookOf({{"Plan", plain}, {"Rates", "Machine,Rate\nSaw,60"}})});
  const std::string split = WorkbookOf({{"Plan", plain}, {"Links", "Predecessor,Successor\nA,B"}});
  EXPECT_THAT(Read(split), IsRefusal("sheet \"Links\"", "[sheets =Plan]"));
  ExpectSame(plain, {split}, {.sheets = {"Plan"}});
}

// With one table beside a task of ten days.
std::string ReadBeside(const std::string& table) {
  v1::ImportProblemRequest request;
  request.set_content("ID,Duration (days)\nA,10\n");
  absl::StrContains(table, "Risk") ? request.set_risks(table) : request.set_estimates(table);
  absl::StatusOr<v1::ImportProblemResponse> read = ImportProblem(request);
  if (!read.ok()) return "INVALID_ARGUMENT: " + absl::StrJoin(Said(ErrorsOf(read.status())), "\n");
  read->mutable_problem()->clear_findings();
  return TextOf(read->problem());
}

TEST(SideTableLayout, TakesItsUnitFromWhereverItIsSaid) {
  for (const char* table : {"Unit,weeks\nActivity,Low,Likely,High\nA,1,2,3\n",
                            ",Duration (weeks),,\nActivity,Low,Likely,High\nA,1,2,3\n",
                            "Activity,Low,Likely,High,Unit\nA,1,2,3,weeks\n",
                            "Activity,Low,Likely,High\nA,-30%,+40%,+110%\n"}) {
    EXPECT_THAT(ReadBeside(table), testing::ContainsRegex("min: 7\\s+mode: 14\\s+max: 21\\s"))
        << table;
  }
}

TEST(SideTableLayout, TellsTimesAndChancesFromScoresAndMoney) {
  const std::string plain = ReadBeside("Risk,Probability,Activities,Delay\nRock,1%,A,4\n");
  ASSERT_THAT(plain, HasSubstr("probability: 0.01"));
  for (const char* table :
       {"Risk,Probability (%),Activities,Delay\nRock,1,A,4\n",
        "Risk,Likelihood (1-5),Impact (1-5),Probability,Activities,Delay,Expected "
        "delay\nRock,1,3,1%,A,4,0.04\n"}) {
    EXPECT_EQ(ReadBeside(table), plain) << table;
  }
  EXPECT_THAT(ReadBeside("Risk,Probability (%),Activities,Delay\nRock,0.3,A,4\n"),
              IsRefusal("a fraction, or a percentage"));
  EXPECT_THAT(ReadBeside("Risk,Probability,Activities,Impact\nRock,0.3,A,4\n"),
              IsRefusal("scores"));
  EXPECT_THAT(
      ReadBeside(",,,Cost,,\nRisk,Probability,Activities,Min,Likely,Max\nRock,0.3,A,4,5,6\n"),
      IsRefusal("no amounts"));
}

}  // namespace
}  // namespace ballast
