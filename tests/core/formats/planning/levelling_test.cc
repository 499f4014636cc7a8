// Resources' limits, and assignments that are not just their task.

#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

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

TEST_F(Levelling, LeavesOutADefaultLimitThatOneActivityExceeds) {
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CREW", 100)));
  EXPECT_THAT(ProblemIn(file_).activities(0).demands(), ElementsAre(Pair("CREW", 25)));
  EXPECT_THAT(Imported(file_)->notes(), Contains(HasAll("never set", "CRANE")));
}

TEST_F(Levelling, FollowsTheCallersChoice) {
  request_.mutable_levelling();
  EXPECT_THAT(Capacities(), ElementsAre());
  request_.mutable_levelling()->add_resources("gang");
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CREW", 100)));
  request_.mutable_levelling()->set_all(true);
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CRANE", 2), Pair("CREW", 100)));
  request_.mutable_levelling()->add_resources("CRAME");
  EXPECT_THAT(RefusalOf(file_, request_), HasSubstr("did you mean \"CRANE\""));
}

TEST_F(Levelling, TakesCapacitiesInTheFilesOwnUnits) {
  (*request_.mutable_capacities())["CREW"] = 3;
  (*request_.mutable_fractional_capacities())["CRANE"] = 2.5;
  EXPECT_THAT(Capacities(), ElementsAre(Pair("CRANE", 25), Pair("CREW", 300)));
}

// So many activities of a day each, which all need `units` of the crew.
std::string Rooms(int count, const std::string& units, const std::vector<std::string>& limits) {
  XerSketch file;
  std::vector<std::string> assignments;
  for (int k = 0; k < count; ++k) {
    file.tasks.push_back(absl::StrCat(k, ",8"));
    assignments.push_back(absl::StrCat(k, ",,", units));
  }
  file.more =
      XerCrew(limits, assignments) +
      XerTableOf("SHIFTPER", {"shift_period_id,shift_id,shift_start_hr_num", "1,1,6", "2,1,12"});
  return file.Text();
}

TEST(Limits, RiseToWhatOneActivityNeeds) {
  EXPECT_EQ(LastFinishIn(Rooms(3, "2.5", {"2"})), "03-03 16:00");
  EXPECT_THAT(Imported(Rooms(3, "2.5", {"2"}))->notes(), ElementsAre(HasAll("rise", "to 2.5")));
}

TEST(Limits, DoNotBindIfTheyWereNeverSet) {
  EXPECT_EQ(LastFinishIn(Rooms(3, "1", {"1"})), "03-03 16:00");
  EXPECT_EQ(LastFinishIn(Rooms(4, "1", {"1"})), "03-01 16:00");
  EXPECT_EQ(LastFinishIn(Rooms(2, "1", {"0"})), "03-01 16:00");
  EXPECT_EQ(LastFinishIn(Rooms(8, "1", {"2"})), "03-04 16:00");
}

TEST(Limits, FollowTheirDatesAndShifts) {
  EXPECT_EQ(LastFinishIn(Rooms(6, "1", {"4,2027-01-01", "1,2027-03-02"})), "03-03 16:00");
  EXPECT_EQ(LastFinishIn(Rooms(2, "1", {"0,2027-01-01", "1,2027-03-08"})), "03-09 16:00");
  EXPECT_EQ(LastFinishIn(Rooms(1, "3", {"1,2027-01-01", "4,2027-03-08"})), "03-08 16:00");
  // Nobody works after noon.
  EXPECT_EQ(LastFinishIn(Rooms(2, "1", {"2,2027-01-01,1", "0,2027-01-01,2"})), "03-02 12:00");
}

TEST(Limits, AreNoneOutsideAResourcesDates) {
  const auto available = [](const std::string& from, const std::string& to) {
    const std::string period =
        Tags({"AvailabilityPeriod", Tags({"AvailableFrom", from, "AvailableTo", to})});
    return XmlProject(XmlTask(1, 1, 16),
                      XmlWorkers({{.resource = Tags({"AvailabilityPeriods", period})}}));
  };
  EXPECT_EQ(LastFinishIn(available("2027-03-08T00:00:00", "2049-12-31T23:59:00")), "03-09 16:00");
  EXPECT_EQ(LastFinishIn(available("1984-01-01T00:00:00", "2027-03-02T23:59:00")), "03-02 16:00");
  const std::string gone = available("1984-01-01T00:00:00", "2027-03-01T23:59:00");
  EXPECT_THAT(RefusalOf(gone), HasAll("\"R1\" after 2027-03-01", "gone for good"));
  v1::ImportProblemRequest stays;
  (*stays.mutable_capacities())["R1"] = 1;
  EXPECT_EQ(LastFinishIn(gone, stays), "03-02 16:00");
}

TEST(Assignments, HoldTheirResourceOnlyForTheirOwnTime) {
  const auto with = [](const std::vector<std::string>& assignments) {
    return LastFinishIn(
        XerSketch{.tasks = {"A,40", "B,40"}, .more = XerCrew({"1"}, assignments)}.Text());
  };
  EXPECT_EQ(with({"A,40,1", "B,40,1"}), "03-12 16:00");
  EXPECT_EQ(with({"A,4,1", "B,4,1"}), "03-08 12:00");
  EXPECT_EQ(with({"A,20,1", "B,20,1,20"}), "03-05 16:00");
}

TEST(Assignments, EachLastTheirOwnWorkOnTheirOwnCalendar) {
  const auto with_work = [](const std::string& work) {
    return XmlProject(
        XmlTask(1, 1, 24),
        XmlWorkers({{.resource = Tags({"CalendarUID", "1"})},
                    {.resource = Tags({"CalendarUID", "2"}), .assignment = Tags({"Work", work})}}));
  };
  EXPECT_EQ(LastFinishIn(with_work("PT24H0M0S")), "03-04 16:00");
  EXPECT_EQ(LastFinishIn(with_work("PT16H0M0S")), "03-03 16:00");
}

// On Monday both finish together. A day later, the second has a day off in the way.
TEST(Assignments, DelayTheirTaskIfItSlipsIntoTheirTimeOff) {
  const std::string file =
      XmlProject(XmlTask(1, 1, 4) + XmlTask(2, 1, 4, XmlLink(1)),
                 XmlWorkers({{2, Tags({"CalendarUID", "1"})}, {2, Tags({"CalendarUID", "2"})}}));
  EXPECT_EQ(LastFinishIn(file), "03-01 16:00");
  for (const char* row : {"1,8 hours", "2,200%"}) {
    v1::ImportProblemRequest request;
    request.set_estimates(absl::StrCat("Activities,Most likely\n", row));
    EXPECT_EQ(LastFinishIn(file, request), "03-03 12:00") << row;
  }
}

TEST(Assignments, ShareTheDrawAndTheRisksOfTheirTask) {
  v1::ImportProblemRequest request;
  request.set_estimates("Activities,Min,Likely,Max\n*,50%,100%,200%");
  request.set_risks("Risk,Probability,Activities,Delay\nSlow,1,A,10%\nLate,1,A,5 days");
  const v1::Problem problem =
      ProblemIn(XerSketch{.tasks = {"A,40"}, .more = XerCrew({"1"}, {"A,4,1"})}.Text(), request);
  const v1::Activity& part = problem.activities(1);
  EXPECT_EQ(part.imported().part_of(), "A");
  EXPECT_EQ(part.duration().triangular().max(), 8);
  EXPECT_THAT(problem.correlations(0).activities(), ElementsAre("A", part.id()));
  EXPECT_THAT(problem.risk_events(0).activities(), ElementsAre("A", part.id()));
  EXPECT_THAT(problem.risk_events(1).activities(), ElementsAre("A"));
}

}  // namespace
}  // namespace ballast
