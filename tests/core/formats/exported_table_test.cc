// Task tables as MS Project, Primavera P6 and Excel write them.

#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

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
                             "1,Permit,1,\n3,Dig,2,1\n5,Pour,3,1;3\n6,Frame,4,3+1;5+1\n"));
  EXPECT_THAT(Warnings(file), Contains(HasSubstr("rows 2, 4, 6: a summary is no activity")));
}

TEST(MsProjectTable, KeepsASummaryOpenAcrossABlankRow) {
  EXPECT_EQ(Read(kOutlineHeader + std::string("1,9,,1\n2,,,\n3,2,,2\n4,1,1,1\n5,,,\n")),
            Read("ID,Duration,Predecessors\n2,,\n3,2,\n4,1,2;3\n5,,\n"));
}

TEST(MsProjectTable, RefusesLinksThatASummaryCannotPassOn) {
  const std::string top = kOutlineHeader + std::string("1,2,,1\n2,2,,2\n");
  EXPECT_THAT(Read(top + "3,1,1SS,1\n"), IsRefusal("row 4", "\"1\" is a summary"));
  EXPECT_THAT(Read(top + "3,1,1FS+0..2,1\n"), IsRefusal("row 4", "\"1\" is a summary"));
  EXPECT_THAT(Read(top + "3,1,2FF,1\n4,1,,2\n"), IsRefusal("row 4", "\"3\" is a summary"));
  EXPECT_THAT(Read(top + "3,1,1,2\n"), IsRefusal("row 4", "a summary that holds it"));
  EXPECT_THAT(Read(top + "3,1,,2\n4,1,1,1\n", {.limits = {.max_links = 1}}), IsRefusal("2 links"));
}

TEST(MsProjectTable, WarnsOfWhatMayBeASummaryWhereNoLevelSays) {
  for (const char* file :
       {"ID\tTask Name\tDuration\n1\tGround\t2\n2\t   Dig\t2\n", "ID,Duration\n1,2\n1.1,2\n"}) {
    EXPECT_THAT(Warnings(file), ElementsAre(HasSubstr("row 2: read as an activity"))) << file;
  }
  EXPECT_THAT(Warnings("ID,Name,Duration\n1,Dig,2\n2, Pour,2\n"), IsEmpty());
}

TEST(MsProjectTable, GivesAnInactiveTaskNoTime) {
  const std::string file =
      "ID,Active,Duration,Pred,crew (1)\n1,Yes,1,,1\n2,No,30,1,1\n3,Yes,1,2,\n";
  EXPECT_EQ(Read(file), Read("ID,Duration,Pred,crew (1)\n1,1,,1\n2,,1,\n3,1,2,\n"));
  EXPECT_THAT(Warnings(file), ElementsAre(HasSubstr("row 3: inactive")));
}

TEST(MsProjectTable, TakesTheScheduledDurationIfThereIsNoOther) {
  EXPECT_EQ(Read("ID,Scheduled_Duration\n1,2\n"), Read("ID,Duration\n1,2\n"));
  EXPECT_EQ(Read("ID,Scheduled_Duration,Duration\n1,5,2\n"), Read("ID,Duration\n1,2\n"));
}

TEST(MsProjectTable, NamesWhatItCannotTakeOver) {
  EXPECT_THAT(Read("ID,Duration\n1,1 day\n2,3 edays\n"), IsRefusal("row 3", "in elapsed days"));
  EXPECT_THAT(Read("ID,Duration,Deadline\n1,1,Mon 6/1/26\n"), IsRefusal("row 2", "calendar dates"));
  EXPECT_THAT(Read("ID,Duration,Resource Names\n1,1,Crew[50%]\n"),
              IsRefusal("whole number of units"));
  EXPECT_THAT(Read("ID,Duration,Pred\n1,1,\n2,1,\"1,...\"\n"), IsRefusal("row 3", "cut it short"));
  EXPECT_THAT(Read("Task Name,Duration,Pred\nDig,1,\nPour,1,7\n"), IsRefusal("a column \"ID\""));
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
  EXPECT_THAT(Warnings(file), ElementsAre(HasSubstr("rows 2, 3, 5: taken for a heading")));
}

TEST(ExcelTable, TellsNotApplicableFromAFailedFormula) {
  EXPECT_EQ(Read("ID,Duration,Pred,Due\na,1,N/A,n/a\n"), Read("ID,Duration\na,1\n"));
  EXPECT_THAT(Read("ID,Duration,Pred\na,1,#N/A\n"), IsRefusal("row 2", "#N/A"));
  EXPECT_THAT(Read("ID,Duration\na,n/a\n"), IsRefusal("row 2", "expected a number"));
}

TEST(ExcelTable, WarnsOfDatesThatHaveLostTheirFormat) {
  EXPECT_THAT(Warnings("ID,Duration,Earliest start\na,3,46174\n"),
              ElementsAre(HasSubstr("\"Earliest start\" seems to hold a spreadsheet's calendar")));
  EXPECT_THAT(Warnings("ID,Duration,Due\na,45000,46174\n"), IsEmpty());
}

TEST(ExcelTable, ReadsDatesThatHaveLostTheirFormatOnceThereIsAStart) {
  const std::string rows = "Shifts,daily,06:00-22:00\nID,Duration (min),Due date,Actual start\n";
  const std::string serial = "Start,46447.25\nNow,46447.444444\nBreakdown,46447.5,46447.625\n" +
                             rows + "a,30,46448,46447.4375\nb,30,46440,\n";
  EXPECT_EQ(Read(serial), Read("Start,2027-03-01 06:00\nNow,2027-03-01 10:40\n"
                               "Breakdown,2027-03-01 12:00,15:00\n" +
                               rows + "a,30,2027-03-02,2027-03-01 10:30\nb,30,2027-02-22,\n"));
  EXPECT_THAT(Read(serial), HasSubstr("due: 2520"));
  EXPECT_THAT(Warnings(serial), Contains(HasSubstr("are read as a spreadsheet's dates")));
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

TEST(MsProjectTable, NeitherDropsNorGuessesAPercentComplete) {
  EXPECT_THAT(Warnings("ID,Duration,% Complete\na,4,50%\n"),
              ElementsAre(HasSubstr("\"% Complete\" is ignored; to read it, give the present")));
  const std::string top = "Now,9\nID,Duration,% Complete\n";
  EXPECT_THAT(Warnings(top + "a,4,0.5\n"), ElementsAre(HasSubstr("each cell as a percentage")));
  const ReadOptions named = {.columns = {{"% Complete", "% complete"}}};
  EXPECT_THAT(Read(top + "a,4,0.5\n", named), IsRefusal("write 0.5% or 50%"));
  EXPECT_THAT(Read(top + "a,4,120%\n", named), IsRefusal("at most 100%"));
  EXPECT_THAT(Warnings("Now,9\nID,Duration,Finished\na,4,1\n"),
              ElementsAre(HasSubstr("\"Finished\" is ignored")));
}

}  // namespace
}  // namespace ballast
