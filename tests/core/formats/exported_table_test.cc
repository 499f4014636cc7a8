// Task tables as MS Project, Primavera P6 and Excel write them.

#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kOutlineHeader[] = "ID,Duration,Predecessors,Outline Level\n";

TEST(MsProjectTable, PassesASummarysLinksToItsActivities) {
  const std::string file =
      "ID,Active,Task Mode,Name,Duration,Start,Predecessors,Outline Level,Deadline\n"
      "0,Yes,Auto Scheduled,House,11 days,Mon 6/1/26,,0,NA\n"
      "1,Yes,Auto Scheduled,Permit,1 day,Mon 6/1/26,,1,NA\n"
      "2,Yes,Auto Scheduled,Ground,5 days,Tue 6/2/26,1,1,NA\n"
      "3,Yes,Auto Scheduled,Dig,2 days,Tue 6/2/26,,2,NA\n"
      "4,Yes,Auto Scheduled,Concrete,3 days?,Thu 6/4/26,3,2,NA\n"
      "5,Yes,Auto Scheduled,Pour,3 days?,Thu 6/4/26,,3,NA\n"
      "6,Yes,Auto Scheduled,Frame,4 days,Wed 6/10/26,2FS+1 day,1,NA\n";
  EXPECT_EQ(Read(file), Read("ID,Name,Duration (days),Predecessors\n"
                             "1,Permit,1,\n3,Dig,2,1\n5,Pour,3,1;3\n6,Frame,4,3FS+1;5FS+1\n"));
  EXPECT_THAT(Notes(file), Contains(HasSubstr("rows 2, 4, 6: a summary")));
}

TEST(MsProjectTable, KeepsASummaryOpenAcrossABlankRow) {
  EXPECT_EQ(Read(kOutlineHeader + std::string("1,9,,1\n2,,,\n3,2,,2\n4,1,1,1\n5,,,\n")),
            Read("ID,Duration,Predecessors\n2,,\n3,2,\n4,1,2;3\n5,,\n"));
}

TEST(MsProjectTable, GivesASummaryMilestonesForItsOtherLinksAndItsDates) {
  EXPECT_EQ(Read("ID,Duration,Pred,Outline Level,Earliest start,Due\nS,2,,1,5,9\nA,2,,2,,\nB,1,S "
                 "SS+1,1,,\n"),
            Stated(R"x(
      activities { id: "A" duration { fixed: 2 } } activities { id: "B" duration { fixed: 1 } }
      activities { id: "S (ready)" name: "Ready for S" duration { fixed: 0 } earliest_start: 5 imported { synthetic: true } }
      activities { id: "S (start)" name: "Start of S" duration { fixed: 0 } imported { synthetic: true } }
      activities { id: "S (finish)" name: "Finish of S" duration { fixed: 0 } due: 9 imported { synthetic: true } }
      links { predecessor: "S (ready)" successor: "A" }
      links { predecessor: "A" successor: "S (start)" type: LINK_TYPE_START_TO_START }
      links { predecessor: "A" successor: "S (finish)" }
      links { predecessor: "S (start)" successor: "B" type: LINK_TYPE_START_TO_START min_lag: 1 })x"));
}

TEST(MsProjectTable, RefusesLinksThatASummaryCannotHave) {
  const std::string top = kOutlineHeader + std::string("1,2,,1\n2,2,,2\n");
  EXPECT_THAT(Read(top + "3,1,1FS+0..2,1\n"), IsRefusal("row 4", "\"1\" is a summary"));
  EXPECT_THAT(Read(top + "3,1,1,2\n"), IsRefusal("row 4", "a row that it holds"));
}

TEST(MsProjectTable, AsksOfWhatMayBeASummaryWhereNothingSays) {
  const std::string file = "ID,Duration,Pred\n1,5,\n1.1,2,\n1.2,4,\n2,1,1\n";
  EXPECT_THAT(Read(file), IsRefusal("row 2", "[rows 2=summary] [rows 2=work]"));
  const std::string flat = Read("ID,Duration,Pred\n1.1,2,\n1.2,4,\n2,1,1.1;1.2\n");
  EXPECT_EQ(Read(file, {.rows = {{"2", "summary"}}}), flat);
  EXPECT_EQ(Read("ID,Duration,Pred\n1,5,\n  1.1,2,\n  1.2,4,\n2,1,1\n"), flat);
  EXPECT_EQ(Read("ID,Duration,Pred\n1,,\n1.1,2,\n1.2,4,\n2,1,1\n"), flat);
  EXPECT_THAT(Read(file, {.rows = {{"2", "work"}}}), HasSubstr("fixed: 5"));
  EXPECT_THAT(Read("ID,Name,Duration\n1,Dig,2\n2, Pour,2\n"), HasSubstr("Dig"));
}

TEST(MsProjectTable, ReadsSharesOfAPersonAndOfADuration) {
  EXPECT_EQ(Read("ID,Duration,Pred,Resource Names\n1,8,,Ann[50%]\n2,1,1SS+25%,Ann\n",
                 {.capacities = {{"Ann", 2}}}),
            Stated(R"(
      resources { id: "Ann" capacity: 200 unit_scale: 100 }
      activities { id: "1" duration { fixed: 8 } demands { key: "Ann" value: 50 } }
      activities { id: "2" duration { fixed: 1 } demands { key: "Ann" value: 100 } }
      links { predecessor: "1" successor: "2" type: LINK_TYPE_START_TO_START min_lag: 2 })"));
}

TEST(MsProjectTable, ReadsConstraints) {
  const std::string table =
      "ID,Duration (h),Constraint Type,Constraint Date\nA,1,As Soon As Possible,NA\n"
      "B,1,Start No Earlier Than,2027-03-02\nC,1,Must Finish On,2027-03-02 12:00\n";
  EXPECT_THAT(Read(table), IsRefusal("row 3", "[setting_rows =Start=DATE]"));
  EXPECT_EQ(Read(table, {.set = {"Start=2027-03-01"}}),
            Stated(R"x(time_unit: "hours" start_date: "2027-03-01"
      activities { id: "A" duration { fixed: 1 } } activities { id: "B" duration { fixed: 1 } earliest_start: 24 }
      activities { id: "C" duration { fixed: 1 } due: 36 }
      activities { id: "C (earliest finish)" name: "Earliest finish of C" duration { fixed: 0 } earliest_start: 36 imported { synthetic: true } }
      links { predecessor: "C (earliest finish)" successor: "C" type: LINK_TYPE_FINISH_TO_FINISH foreseen: true })x"));
}

TEST(MsProjectTable, GivesAnInactiveTaskNoTime) {
  const std::string file =
      "ID,Active,Duration,Pred,crew (1)\n1,Yes,1,,1\n2,No,30,1,1\n3,Yes,1,2,\n";
  EXPECT_EQ(Read(file), Read("ID,Duration,Pred,crew (1)\n1,1,,1\n2,,1,\n3,1,2,\n"));
  EXPECT_THAT(Notes(file), ElementsAre(HasSubstr("row 3: inactive")));
}

TEST(MsProjectTable, TakesTheScheduledDurationIfThereIsNoOther) {
  EXPECT_EQ(Read("ID,Scheduled_Duration\n1,2\n"), Read("ID,Duration\n1,2\n"));
  EXPECT_EQ(Read("ID,Scheduled_Duration,Duration\n1,5,2\n"), Read("ID,Duration\n1,2\n"));
}

TEST(MsProjectTable, NamesWhatItCannotTakeOver) {
  EXPECT_THAT(Read("ID,Duration\n1,1 day\n2,3 edays\n"), IsRefusal("row 3", "in elapsed days"));
  EXPECT_THAT(Read("ID,Duration,Deadline\n1,1,Mon 6/1/26\n"), IsRefusal("row 2", "calendar dates"));
  EXPECT_THAT(Read("ID,Duration,Pred\n1,1,\n2,1,\"1,...\"\n"), IsRefusal("row 3", "cut it short"));
  EXPECT_THAT(Read("Task Name,Duration,Pred\nDig,1,\nPour,1,7\n"), IsRefusal("[columns =id]"));
}

TEST(PrimaveraTable, TakesTypesAndLagsFromTheDetails) {
  const std::string clean =
      Read("ID,Duration (d),Pred\nA10,5,\nA20,4,\nA30,3,A10 SS+2; A20 FF-1\n");
  EXPECT_EQ(Read("task_code,target_drtn_hr_cnt,pred_list,pred_details\n"
                 "Activity ID,Original Duration(d),(*)Predecessors,(*)Predecessor Details\n"
                 "A10,5,,\nA20,4,,\nA30,3,\"A10, A20\",\"A10: SS 2, A20: FF -1\"\n"),
            clean);
  EXPECT_EQ(Read("Activity ID,At Completion Duration,Successor Details\n"
                 "A10,5d,A30: SS 2d\nA20,4d,A30: FF -1d\nA30,3d,\n"),
            clean);
}

TEST(PrimaveraTable, LeavesOutTheBandsOfACopiedLayout) {
  const std::string header = "Activity ID\tActivity Name\tOriginal Duration\n";
  const std::string file =
      header + "Plant\t\t8\n  Civil\t\t5\n    A10\tDig\t5\n  Civil\t\t3\n    A20\tPour\t3\n";
  EXPECT_EQ(Read(file), Read(header + "A10\tDig\t5\nA20\tPour\t3\n"));
  EXPECT_THAT(Notes(file), Contains(HasSubstr("rows 2, 3, 5: taken for a heading")));
}

TEST(ExcelTable, TellsNotApplicableFromAFailedFormula) {
  EXPECT_EQ(Read("ID,Duration,Pred,Due\na,1,N/A,n/a\n"), Read("ID,Duration\na,1\n"));
  EXPECT_THAT(Read("ID,Duration,Pred\na,1,#N/A\n"), IsRefusal("row 2", "#N/A"));
  EXPECT_THAT(Read("ID,Duration\na,n/a\n"), IsRefusal("row 2", "expected a number"));
}

TEST(ExcelTable, AsksOfDatesThatHaveLostTheirFormat) {
  const std::string file = "ID,Duration,Earliest start\na,3,46174\n";
  EXPECT_THAT(Read(file), IsRefusal("46174 may be a spreadsheet's date"));
  EXPECT_THAT(Read(file, {.columns = {{"Earliest start", "earliest start"}}}), HasSubstr("46174"));
  EXPECT_THAT(Read("ID,Duration,Due\na,45000,46174\n"), HasSubstr("due: 46174"));
}

TEST(ExcelTable, ReadsDatesThatHaveLostTheirFormatOnceThereIsAStart) {
  const std::string rows = "Shifts,daily,06:00-22:00\nID,Duration (min),Due date,Actual start\n";
  const std::string serial = "Start,46447.25\nNow,46447.444444\nBreakdown,46447.5,46447.625\n" +
                             rows + "a,30,46448,46447.4375\nb,30,46440,\n";
  EXPECT_EQ(Read(serial), Read("Start,2027-03-01 06:00\nNow,2027-03-01 10:40\n"
                               "Breakdown,2027-03-01 12:00,15:00\n" +
                               rows + "a,30,2027-03-02,2027-03-01 10:30\nb,30,2027-02-22,\n"));
  EXPECT_THAT(Read(serial), HasSubstr("due: 2520"));
  EXPECT_THAT(Notes(serial), Contains(HasSubstr("are read as a spreadsheet's dates")));
}

TEST(ExcelTable, KeepsAsTimesTheNumbersThatNeedNotBeDates) {
  for (const char* table :
       {"ID,Duration (min),Due\na,3,46448\nb,3,900\n", "ID,Duration (min),Due (min)\na,3,46448\n",
        "ID,Duration (min),Due\na,3,46448 min\n",
        "ID,Duration (min),Due\na,3,46448\nb,3,55000\n"}) {
    EXPECT_THAT(Read(std::string("Start,2027-03-01\n") + table), HasSubstr("due: 46448")) << table;
  }
}

TEST(MsProjectTable, ReadsPercentCompleteAsTheShareOfTheDurationThatIsGone) {
  EXPECT_EQ(Read("Now,9\nID,Duration,% Complete\na,4,100%\nb,8,25\nc,3,0%\nd,2,\n"),
            Stated(R"(now: 9
      activities { id: "a" duration { fixed: 4 } actual_start: 0 actual_finish: 0 }
      activities { id: "b" duration { fixed: 8 } actual_start: 7 remaining { fixed: 6 } }
      activities { id: "c" duration { fixed: 3 } } activities { id: "d" duration { fixed: 2 } })"));
  EXPECT_EQ(Read("Now,9\nID,Min,Mode,Max,Actual start,% Complete\na,4,8,16,1,75%\n"),
            Stated(R"(now: 9 activities { id: "a" actual_start: 1
      duration { triangular { min: 4 mode: 8 max: 16 } }
      remaining { triangular { min: 1 mode: 2 max: 4 } } })"));
}

TEST(MsProjectTable, ReadsProgressHoweverItIsWritten) {
  const std::string clean = Read("Now,0\nID,Duration,% Complete\na,4,100%\nb,4,0%\n");
  for (const char* rest :
       {"% Complete\na,4,1\nb,4,0", "Finished\na,4,yes\nb,4,no", "Status\na,4,Done\nb,4,To do"}) {
    EXPECT_EQ(Read(absl::StrCat("ID,Duration,", rest, "\n")), clean) << rest;
  }
  EXPECT_EQ(Read("ID,Duration,Progress\na,4,0.5\n"), Read("ID,Duration,Progress\na,4,50\n"));
  EXPECT_THAT(Read("ID,Duration,% Complete\na,4,120%\n"), IsRefusal("from 0% to 100%"));
  const std::string dated = "Start,2027-03-01\nID,Duration (h),% Complete\na,4,50%\n";
  EXPECT_THAT(Read(dated), IsRefusal("needs the present", "Now=DATE"));
  EXPECT_THAT(Read(dated, {.set = {"Now=2027-03-02"}}), HasSubstr("now: 24"));
}

}  // namespace
}  // namespace ballast
