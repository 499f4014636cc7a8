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
  EXPECT_THAT(Imported(file.Text())->notes(), ElementsAre(HasAll("level-of-effort", "(1: \"L\")")));
}

TEST(Xer, LetsOnlyMandatoryConstraintsBeatLinks) {
  const XerSketch file{
      .columns = "cstr_type,cstr_date",
      .tasks = {"A,16", "B,8,CS_MSOA,2027-03-04 08:00", "C,8,CS_MEOA,2027-03-09 16:00",
                "D,8,CS_MEOB,2027-03-01 16:00", "E,8,CS_MANDSTART,2027-03-02 08:00"},
      .links = {"A,B,PR_FS,0", "A,C,PR_FS,0", "A,D,PR_FS,0", "A,E,PR_FS,0"}};
  EXPECT_EQ(FinishesIn(file.Text()), (Finishes{{"A", "03-02 16:00"},
                                               {"B", "03-04 16:00"},
                                               {"C", "03-09 16:00"},
                                               {"D", "03-03 16:00"},
                                               {"E", "03-02 16:00"}}));
  EXPECT_EQ(ProblemIn(file.Text()).activities(3).due(), 8);
  EXPECT_THAT(Imported(file.Text())->warnings(), ElementsAre(HasAll("overrides", "into \"E\"")));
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
}

TEST(Xer, GivesEachProjectItsDataDateAndKeepsTheDatesOfOutsideWork) {
  const std::string file = absl::StrCat(
      "ERMHDR\n",
      XerTableOf("PROJECT", {"proj_id,proj_short_name,last_recalc_date,export_flag",
                             "1,P,2027-03-01 08:00,Y", "2,Q,2027-03-03 08:00,Y", "3,R,,N"}),
      XerTableOf("CALENDAR", {"clndr_id,clndr_data", "1," + XerWeek("23456")}),
      XerTableOf("TASK", {"task_id,proj_id,task_code,clndr_id,remain_drtn_hr_cnt,early_end_date",
                          "1,1,A,1,8", "2,2,A,1,8", "3,1,B,1,8", "4,3,X,1,8,2027-03-09 16:00"}),
      XerTableOf("TASKPRED", {"pred_task_id,task_id,pred_type", "4,3,PR_FS"}), "%E");
  EXPECT_EQ(FinishesIn(file),
            (Finishes{{"P/A", "03-01 16:00"}, {"Q/A", "03-03 16:00"}, {"B", "03-10 16:00"}}));
}

TEST(Xer, LabelsActivitiesWithTheirWbsAndCodesInAnyCodePage) {
  const XerSketch file{
      .columns = "wbs_id,task_name",
      .tasks = {"A,8,3,Caf\xE9 \"\"Nord\"\""},
      .more = XerTableOf("PROJWBS", {"wbs_id,parent_wbs_id,proj_node_flag,wbs_name", "1,,Y,P",
                                     "2,1,N,Civil", "3,2,N,Ca\xC3\xB1on"}) +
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

TEST(Xer, SaysWhichCodePageItAssumesOnlyIfANameDependsOnIt) {
  const auto notes_with = [](const std::string& name) {
    const XerSketch file{.columns = "task_name",
                         .tasks = {"A,8," + name},
                         .more = XerTableOf("CURRTYPE", {"curr_symbol", "\xA3"})};
    return Imported(file.Text())->notes();
  };
  EXPECT_THAT(notes_with("\xC4\xEE\xEC"), ElementsAre(HasAll("Windows-1252", "iconv", "Äîì")));
  EXPECT_THAT(notes_with("Дом"), testing::IsEmpty());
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
  EXPECT_THAT(with("%E", "%R\tC\tB\tPR_FF\r\n%E"), HasAll("TASKPRED", "loop", "\"B\" -> \"C\""));
  EXPECT_THAT(with("s|08:00", "s|8 am"), HasAll("CALENDAR", "\"Site\"", "activity \"A\"", "8 am"));
  EXPECT_THAT(with("))(0||Exceptions()())))", ""), HasAll("\"Site\"", "cut off"));
  EXPECT_THAT(with("(0||0(s|08:00|f|16:00)())", ""), HasAll("\"Site\"", "\"A\"", "never works"));
  EXPECT_THAT(with("B\tB\t8", "B\tB\tlong"), HasAll("line 12, table TASK, activity \"B\"", "long"));
  EXPECT_THAT(with("B\tB\t8", "B\tA\t8"), HasSubstr("same task_code"));
  EXPECT_THAT(with("\r\n", "\r"), HasSubstr("CR alone"));
  const XerSketch mistyped{.columns = "act_start_date", .tasks = {"A,8,1927-03-01 08:00"}};
  EXPECT_THAT(RefusalOf(mistyped.Text()), HasSubstr("\"A\" starts in 1927"));
  EXPECT_THAT(with("PR_SS", "PR_XX"), HasAll("TASKPRED", "PR_XX"));
  EXPECT_THAT(with("2027-03-01 08:00", "01/03/2027"), HasAll("PROJECT", "not a date"));
}

class Levelling : public testing::Test {
 protected:
  std::map<std::string, int> Capacities() const {
    std::map<std::string, int> capacities;
    const v1::Problem problem = ProblemIn(file_, request_);
    for (const v1::Resource& resource : problem.resources()) {
      capacities[resource.id()] = resource.capacity();
    }
    return capacities;
  }

  const std::string file_ =
      XerSketch{.tasks = {"A,8", "B,8"},
                .more = XerTableOf("RSRC", {"rsrc_id,rsrc_short_name,rsrc_name,rsrc_type",
                                            "1,CREW,Gang", "2,CRANE", "3,SAND,,RT_Mat"}) +
                        XerTableOf("RSRCRATE", {"rsrc_id,max_qty_per_hr,start_date",
                                                "1,5,2020-01-01", "1,1,2027-01-01", "2,1", "3,1"}) +
                        XerTableOf("TASKRSRC", {"task_id,rsrc_id,remain_qty_per_hr", "A,1,0.25",
                                                "B,1,1", "A,2,2", "A,3,1"})}
          .Text();
  v1::ImportProblemRequest request_;
};

TEST_F(Levelling, LeavesOutALimitThatOneActivityExceeds) {
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CREW", 100)));
  EXPECT_THAT(ProblemIn(file_).activities(0).demands(), ElementsAre(Pair("CREW", 25)));
  EXPECT_THAT(Imported(file_)->warnings(), Contains(HasAll("not levelled", "CRANE", "needs 2")));
}

TEST_F(Levelling, FollowsTheCallersChoice) {
  request_.mutable_levelling();
  EXPECT_THAT(Capacities(), ElementsAre());
  request_.mutable_levelling()->add_resources("gang");
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CREW", 100)));
  request_.mutable_levelling()->set_all(true);
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CRANE", 1), Pair("CREW", 100)));
  request_.mutable_levelling()->add_resources("CRAME");
  EXPECT_THAT(RefusalOf(file_, request_), HasSubstr("did you mean \"CRANE\""));
}

TEST_F(Levelling, TakesCapacitiesInTheFilesOwnUnits) {
  (*request_.mutable_capacities())["CREW"] = 3;
  (*request_.mutable_fractional_capacities())["CRANE"] = 2.5;
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CRANE", 25), Pair("CREW", 300)));
}

}  // namespace
}  // namespace ballast
