#include "tests/core/formats/planning/files.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

TEST(Pmxml, GivesTheProblemOfTheSameProjectAsXer) {
  const std::string xml =
      PmxmlProject(Tags({"WBS", Tags({"ObjectId", "5", "Name", "Civil"}), "ScheduleOptions",
                         Tags({"RelationshipLagCalendar", "24 Hour Calendar"})}) +
                       PmxmlActivity(1, 40,
                                     Tags({"Name", "Material", "WBSObjectId", "5", "Code",
                                           Tags({"TypeObjectId", "8", "ValueObjectId", "9"})})) +
                       PmxmlActivity(2, 48,
                                     Tags({"PrimaryConstraintType", "Finish On or Before",
                                           "PrimaryConstraintDate", "2027-03-15T16:00:00"})) +
                       PmxmlActivity(3, 0, Tags({"Type", "Finish Milestone"})) +
                       PmxmlActivity(4, 80, Tags({"Type", "Level of Effort"})) +
                       PmxmlLink(1, 2, "Start to Start", 30) + PmxmlLink(2, 3, "Finish to Finish") +
                       PmxmlAssignment(1, 40) + PmxmlAssignment(2, 48),
                   Tags({"ActivityCodeType", Tags({"ObjectId", "8", "Name", "Trade"}),
                         "ActivityCode", Tags({"ObjectId", "9", "CodeValue", "CIV"}),
                         "BaselineProject", PmxmlActivity(6, 400)}));
  const XerSketch xer{
      .columns = "task_name,wbs_id,task_type,cstr_type,cstr_date",
      .tasks = {"1,40,Material,5", "2,48,,,,CS_MEOB,2027-03-15 16:00", "3,0,,,TT_FinMile",
                "4,80,,,TT_LOE"},
      .links = {"1,2,PR_SS,30", "2,3,PR_FF,0"},
      .more = XerCrew({"1"}, {"1,40,1", "2,48,1"}) +
              XerTableOf("PROJWBS", {"wbs_id,wbs_name", "5,Civil"}) +
              XerTableOf("SCHEDOPTIONS", {"sched_calendar_on_relationship_lag", "rcal_24Hour"}) +
              XerTableOf("ACTVTYPE", {"actv_code_type_id,actv_code_type", "8,Trade"}) +
              XerTableOf("ACTVCODE", {"actv_code_id,short_name", "9,CIV"}) +
              XerTableOf("TASKACTV", {"task_id,actv_code_type_id,actv_code_id", "1,8,9"}),
      .calendar = XerWeek("23456", "(0||0(d|46458)())")};
  EXPECT_EQ(TextOf(ProblemIn(xml)), TextOf(ProblemIn(xer.Text())));
  EXPECT_EQ(LastFinishIn(xml), "03-16 16:00");
}

TEST(Pmxml, NamesThePlaceOfEachFaultInItsOwnWords) {
  const std::string good =
      PmxmlProject(PmxmlActivity(1, 8) + PmxmlActivity(2, 16) + PmxmlLink(1, 2, "Finish to Start"));
  const auto with = [&](const std::string& from, const std::string& to) {
    return RefusalOf(absl::StrReplaceAll(good, {{from, to}}));
  };
  EXPECT_THAT(with(">16<", ">long<"),
              HasAll("line 2", "Activity \"2\"", "RemainingDuration is \"long\""));
  EXPECT_THAT(with("Finish to Start", "Sooner"), HasAll("Relationship", "Type is \"Sooner\""));
  EXPECT_THAT(with("Monday", "Lundi"), HasAll("\"Site\"", "\"Lundi\""));
  EXPECT_THAT(with("</APIBusinessObjects>", ""), HasAll("cut off"));
}

}  // namespace
}  // namespace ballast
