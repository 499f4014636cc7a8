#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;
using testing::UnorderedElementsAre;

TEST(Xer, KeepsEachTypeOfLinkOnWorkingTime) {
  const XerSketch file{
      .tasks = {"A,32", "B,8", "C,8", "D,8", "E,8"},
      .links = {"A,B,PR_FS,8", "A,C,PR_SS,16", "A,D,PR_FF,0", "A,E,PR_FS,-8"},
      .calendar = XerWeek("23456", "(0||0(d|46449)())")};  // Wednesday is a holiday.
  EXPECT_EQ(FinishesIn(file.Text()), (Finishes{{"A", "03-05 16:00"},
                                               {"B", "03-09 16:00"},
                                               {"C", "03-04 16:00"},
                                               {"D", "03-05 16:00"},
                                               {"E", "03-05 16:00"}}));
}

TEST(Xer, CountsALagOnTheCalendarThatTheProjectChooses) {
  XerSketch file{.columns = "clndr_id", .tasks = {"A,40,1", "B,8,2"}, .links = {"A,B,PR_FS,8"}};
  const auto finish_with = [&](const std::string& choice) {
    file.more = XerTableOf("SCHEDOPTIONS", {"sched_calendar_on_relationship_lag", choice});
    return FinishesIn(file.Text())["B"];
  };
  EXPECT_EQ(finish_with("rcal_Predecessor"), "03-09 16:00");
  EXPECT_EQ(finish_with("rcal_Successor"), "03-07 16:00");
  EXPECT_EQ(finish_with("rcal_24Hour"), "03-06 16:00");
}

TEST(Xer, MovesOnlyStartMilestonesToWorkingTimeAndDropsLevelOfEffort) {
  const XerSketch file{.columns = "task_type",
                       .tasks = {"A,40,TT_Task", "F,0,TT_FinMile", "S,0,TT_Mile", "L,400,TT_LOE"},
                       .links = {"A,F,PR_FF,0", "A,S,PR_FS,0", "L,A,PR_FS,0"}};
  EXPECT_EQ(FinishesIn(file.Text()),
            (Finishes{{"A", "03-05 16:00"}, {"F", "03-05 16:00"}, {"S", "03-08 08:00"}}));
  EXPECT_THAT(Imported(file.Text())->warnings(), testing::IsEmpty());
}

TEST(Xer, KeepsTheLinksThatAMandatoryDateOverridesUnlessAsScheduled) {
  const XerSketch file{
      .columns = "cstr_type,cstr_date",
      .tasks = {"A,16", "B,8,CS_MSOA,2027-03-04 08:00", "C,8,CS_MEOA,2027-03-09 16:00",
                "D,8,CS_MEOB,2027-03-01 16:00", "E,8,CS_MANDSTART,2027-03-02 08:00"},
      .links = {"A,B,PR_FS,0", "A,C,PR_FS,0", "A,D,PR_FS,0", "A,E,PR_FS,0"}};
  EXPECT_EQ(FinishesIn(file.Text()), (Finishes{{"A", "03-02 16:00"},
                                               {"B", "03-04 16:00"},
                                               {"C", "03-09 16:00"},
                                               {"D", "03-03 16:00"},
                                               {"E", "03-03 16:00"}}));
  EXPECT_EQ(ProblemIn(file.Text()).activities(3).due(), 8);
  EXPECT_EQ(ProblemIn(file.Text()).activities(4).due(), 32);
  EXPECT_THAT(Imported(file.Text())->notes(), ElementsAre(HasAll("overrides", "are kept")));
  EXPECT_EQ(FinishesIn(file.Text(), AsScheduled())["E"], "03-02 16:00");
}

// B started and C finished before A, which has two days left on Monday 8 March.
TEST(Xer, MakesWorkOutOfSequenceWaitUnlessProgressOverridesLogic) {
  XerSketch file{.columns = "act_start_date,act_end_date",
                 .tasks = {"A,16,2027-03-01 08:00", "B,8,2027-03-02 08:00",
                           "C,0,2027-03-02 08:00,2027-03-04 16:00", "D,8"},
                 .links = {"A,B,PR_FS,0", "A,C,PR_FS,0", "C,D,PR_FS,16"},
                 .data_date = "2027-03-08 08:00"};
  // One day of the lag ran on Friday.
  EXPECT_EQ(
      FinishesIn(file.Text()),
      (Finishes{
          {"A", "03-09 16:00"}, {"B", "03-10 16:00"}, {"C", "03-04 16:00"}, {"D", "03-11 16:00"}}));
  file.more = XerTableOf("SCHEDOPTIONS", {"sched_progress_override", "Y"});
  EXPECT_EQ(
      FinishesIn(file.Text()),
      (Finishes{
          {"A", "03-09 16:00"}, {"B", "03-08 16:00"}, {"C", "03-04 16:00"}, {"D", "03-09 16:00"}}));
  file.more = XerTableOf("SCHEDOPTIONS", {"sched_retained_logic", "N"});  // "Actual dates".
  EXPECT_EQ(FinishesIn(file.Text())["B"], "03-10 16:00");
  EXPECT_EQ(FinishesIn(file.Text())["D"], "03-09 16:00");
}

// P and Q are current, R is a stub, and S is a baseline of P.
std::string SeveralProjects(const std::string& more = "") {
  return absl::StrCat(
      "ERMHDR\n",
      XerTableOf(
          "PROJECT",
          {"proj_id,proj_short_name,last_recalc_date,export_flag,orig_proj_id,plan_end_date",
           "1,P,2027-03-01 08:00,Y,,2027-03-05 16:00", "2,Q,2027-03-03 08:00,Y,,2027-03-05 16:00",
           "3,R,,N", "4,S,2027-03-01 08:00,Y,1"}),
      XerTableOf("CALENDAR", {"clndr_id,clndr_data", "1," + XerWeek("23456")}),
      XerTableOf("TASK", {"task_id,proj_id,task_code,clndr_id,remain_drtn_hr_cnt,early_end_date",
                          "1,1,A,1,8", "2,2,A,1,8", "3,1,B,1,8", "4,3,X,1,8,2027-03-09 16:00",
                          "5,4,B,1,400"}),
      XerTableOf("TASKPRED", {"pred_task_id,task_id,pred_type", "4,3,PR_FS"}), more, "%E");
}

TEST(Xer, GivesEachProjectItsDataDateAndKeepsTheDatesOfOutsideWork) {
  EXPECT_EQ(FinishesIn(SeveralProjects()),
            (Finishes{{"P/A", "03-01 16:00"}, {"Q/A", "03-03 16:00"}, {"P/B", "03-10 16:00"}}));
  const std::string alone =
      XerTableOf("SCHEDOPTIONS", {"proj_id,sched_outer_depend_type", "1,SD_None"});
  EXPECT_EQ(FinishesIn(SeveralProjects(alone))["P/B"], "03-01 16:00");
}

TEST(Xer, GivesEachProjectItsOwnDeadline) {
  std::map<std::string, double> chances;
  const v1::Result result = Solved(ProblemIn(SeveralProjects()));
  for (const v1::ActivityForecast& activity : result.activities()) {
    if (activity.has_due_probability()) chances[activity.id()] = activity.due_probability();
  }
  EXPECT_THAT(chances, ElementsAre(Pair("P (finish)", 0), Pair("Q (finish)", 1)));
}

TEST(Xer, ReadsOnlyTheProjectThatIsPicked) {
  v1::ImportProblemRequest request;
  request.add_projects("p");
  EXPECT_EQ(FinishesIn(SeveralProjects(), request),
            (Finishes{{"A", "03-01 16:00"}, {"B", "03-10 16:00"}}));
  EXPECT_EQ(ProblemIn(SeveralProjects(), request).deadline(), 104);
  request.set_projects(0, "S");
  EXPECT_EQ(FinishesIn(SeveralProjects(), request), (Finishes{{"B", "05-07 16:00"}}));
  request.set_projects(0, "T");
  EXPECT_THAT(RefusalOf(SeveralProjects(), request), HasAll("no project \"T\"", "\"Q\""));
}

TEST(Xer, LetsTheStoredStartStandForAPredecessorThatIsNotInTheFile) {
  const XerSketch file{.columns = "early_start_date",
                       .tasks = {"A,8,2027-03-04 08:00", "B,8"},
                       .links = {"X,A,PR_FS,0", "X,B,PR_FS,0"}};
  EXPECT_EQ(FinishesIn(file.Text()), (Finishes{{"A", "03-04 16:00"}, {"B", "03-01 16:00"}}));
  EXPECT_THAT(Imported(file.Text())->warnings(), Contains(HasAll("left out", "(1: into \"B\")")));
}

TEST(Xer, ReadsTheSameWithOtherLineEndsAndClocks) {
  const std::string file = XerSketch{.tasks = {"A,12", "B,8"}, .links = {"A,B,PR_FS,0"}}.Text();
  const std::string resaved =
      absl::StrReplaceAll(file, {{"\r\n", "\r"}, {"s|08:00|f|16:00", "f|4:00 PM|s|8:00 AM"}});
  EXPECT_EQ(FinishesIn(resaved), (Finishes{{"A", "03-02 12:00"}, {"B", "03-03 12:00"}}));
}

// The crew works every day, and begins a day late. Sand would take longer, but drives nothing.
TEST(Xer, EndsAResourceDependentActivityWithItsLastDrivingAssignment) {
  const XerSketch file{
      .columns = "task_type",
      .tasks = {"A,8,TT_Rsrc"},
      .more =
          XerTableOf("RSRC", {"rsrc_id,clndr_id,rsrc_type", "1,2", "2,1,RT_Mat", "3,1"}) +
          XerTableOf(
              "TASKRSRC",
              {"task_id,rsrc_id,remain_qty,remain_qty_per_hr,relag_drtn_hr_cnt,rollup_dates_flag",
               "A,1,80,2,8", "A,2,900,1", "A,3,900,1,0,N"})};
  EXPECT_EQ(FinishesIn(file.Text())["A"], "03-06 16:00");
}

TEST(Xer, LabelsActivitiesWithTheirWbsAndCodesInAnyCodePage) {
  const XerSketch file{
      .columns = "wbs_id,task_name",
      .tasks = {"A,8,3,Caf\xE9 \"\"Nord\"\""},
      .more = XerTableOf("PROJWBS", {"wbs_id,parent_wbs_id,proj_node_flag,wbs_name", "1,,Y,P",
                                     "2,1,N,Civil", "3,2,N,Ca\xF1on"}) +
              XerTableOf("ACTVTYPE", {"actv_code_type_id,actv_code_type", "7,Trade"}) +
              XerTableOf("ACTVCODE", {"actv_code_id,short_name", "9,CIV"}) +
              XerTableOf("TASKACTV", {"task_id,actv_code_type_id,actv_code_id", "A,7,9"})};
  const v1::Activity activity = ProblemIn(file.Text()).activities(0);
  EXPECT_EQ(activity.name(), "Café \"Nord\"");
  EXPECT_EQ(activity.wbs(), "Civil / Cañon");
  EXPECT_THAT(activity.labels(), UnorderedElementsAre(Pair("code:Trade", "CIV")));
}

TEST(Xer, SaysWhetherItEndsOnTheStoredDateAndWhereTheTwoFirstPart) {
  XerSketch file{
      .columns = "early_end_date",
      .tasks = {"C,8,2027-03-08 08:00", "B,16,2027-03-04 16:00", "A,16,2027-03-02 16:00"},
      .links = {"A,B,PR_FS,0", "B,C,PR_FS,0"}};
  EXPECT_THAT(Imported(file.Text())->planning_file().date_check(),
              HasAll("ends on Fri 5 Mar 2027 16:00, as in P6", "3 of 3"));
  EXPECT_THAT(Imported(file.Text())->warnings(), testing::IsEmpty());
  file.tasks[1] = "B,24,2027-03-04 16:00";
  EXPECT_THAT(Imported(file.Text())->planning_file().date_check(),
              HasAll("8 Mar 2027 16:00, but P6 stored Mon 8 Mar 2027 08:00", "1 of 3",
                     "first part at \"B\", which finishes on Fri 5 Mar 2027 16:00"));
  EXPECT_THAT(Imported(file.Text())->warnings(),
              Contains(HasAll("differ from those that it stores", "(2, such as \"B\")")));
}

TEST(Xer, TakesTheEncodingThatItIsTold) {
  v1::ImportProblemRequest request;
  request.set_encoding("cp1251");
  for (const std::string name : {"\xC4\xEE\xEC", "Дом"}) {
    const XerSketch file{.columns = "task_name", .tasks = {"A,8," + name}};
    EXPECT_EQ(ProblemIn(file.Text(), request).activities(0).name(), "Дом");
  }
}

TEST(Xer, NamesTheProblemAsTheRootOfItsWbs) {
  XerSketch file{.tasks = {"A,8"}};
  EXPECT_EQ(ProblemIn(file.Text()).name(), "P");
  file.more = XerTableOf("PROJWBS", {"wbs_id,proj_node_flag,wbs_name", "2,N,Civil", "1,Y,Pier 4"});
  EXPECT_EQ(ProblemIn(file.Text()).name(), "Pier 4");
}

TEST(Xer, NamesThePlaceOfEachFault) {
  const XerSketch good{.tasks = {"A,8", "B,8", "C,8"}, .links = {"A,B,PR_FS,0", "B,C,PR_SS,0"}};
  const auto with = [&](const std::string& from, const std::string& to) {
    return RefusalOf(absl::StrReplaceAll(good.Text(), {{from, to}}));
  };
  EXPECT_THAT(with("%E", ""), HasAll("TASKPRED", "cut off"));
  EXPECT_THAT(with("%E", "%R\tC\tB\tPR_FF\r\n%E"), HasAll("loop", "\"B\" -> \"C\""));
  EXPECT_THAT(with("s|08:00", "s|early"), HasAll("CALENDAR", "\"Site\"", "early"));
  EXPECT_THAT(with("))(0||Exceptions()())))", ""), HasAll("\"Site\"", "cut off"));
  EXPECT_THAT(with("(0||0(s|08:00|f|16:00)())", ""), HasAll("\"Site\"", "\"A\"", "never works"));
  EXPECT_THAT(with("B\tB\t8", "B\tB\tlong"),
              HasAll("line 12, table TASK, task_code \"B\"", "long"));
  EXPECT_THAT(with("B\tB\t8", "B\tA\t8"), HasSubstr("same id"));
  const XerSketch mistyped{.columns = "act_start_date", .tasks = {"A,8,1927-03-01 08:00"}};
  EXPECT_THAT(RefusalOf(mistyped.Text()), HasSubstr("\"A\" starts in 1927"));
  EXPECT_THAT(with("PR_SS", "PR_XX"), HasAll("TASKPRED", "PR_XX"));
  EXPECT_THAT(with("2027-03-01 08:00", "01/03/2027"), HasAll("PROJECT", "not a date"));
}

}  // namespace
}  // namespace ballast
