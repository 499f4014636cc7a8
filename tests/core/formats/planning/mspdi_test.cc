#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::HasSubstr;

std::string Constraint(const std::string& type, const std::string& date) {
  return Tags({"ConstraintType", type, "ConstraintDate", date});
}

TEST(Mspdi, ReadsLagsAndDurationsInWorkingTimeElapsedTimeAndPercent) {
  const std::string file = XmlProject(
      XmlTask(1, 1, 40) + XmlTask(2, 1, 8, XmlLink(1, 1, 4800)) +
      XmlTask(3, 1, 8, XmlLink(1, 1, 14400, 8)) + XmlTask(4, 1, 8, XmlLink(1, 3, 40, 19)) +
      XmlTask(5, 1, 24, Tags({"DurationFormat", "8"}) + XmlLink(1)) + XmlTask(6, 1, 0, XmlLink(1)));
  EXPECT_EQ(FinishesIn(file), (Finishes{{"1", "03-05 16:00"},
                                        {"2", "03-09 16:00"},
                                        {"3", "03-08 16:00"},
                                        {"4", "03-03 16:00"},
                                        {"5", "03-06 16:00"},
                                        {"6", "03-05 16:00"}}));
}

TEST(Mspdi, JoinsTwoSummariesWithLinksInProportionToTheirSum) {
  constexpr int kEach = 30;
  std::string tasks = XmlTask(100, 1, 0, Tags({"Name", "First"}));
  for (int k = 1; k <= kEach; ++k) tasks += XmlTask(k, 2, k == 7 ? 16 : 8);
  tasks += XmlTask(200, 1, 0, XmlLink(100));
  for (int k = 1; k <= kEach; ++k) tasks += XmlTask(200 + k, 2, 8);
  const v1::Problem problem = ProblemIn(XmlProject(tasks));
  EXPECT_EQ(problem.links_size(), 2 * kEach + 1);
  EXPECT_EQ(problem.activities(0).wbs(), "First");
  Finishes finishes = FinishesIn(XmlProject(tasks));
  EXPECT_EQ(finishes.size(), 2 * kEach);
  EXPECT_EQ(finishes["201"], "03-03 16:00");
}

TEST(Mspdi, StartsASummaryWithItsFirstTask) {
  const std::string file = XmlProject(XmlTask(1, 1, 0, Constraint("4", "2027-03-02T08:00:00")) +
                                      XmlTask(2, 2, 8, XmlLink(3)) + XmlTask(3, 2, 16) +
                                      XmlTask(4, 1, 8, XmlLink(1, 3)));
  EXPECT_EQ(FinishesIn(file),
            (Finishes{{"2", "03-04 16:00"}, {"3", "03-03 16:00"}, {"4", "03-02 16:00"}}));
}

TEST(Mspdi, KeepsTheLinksThatAFixedDateDoesNotOverride) {
  const auto manual = [](const std::string& start) {
    return Tags({"Manual", "1", "Start", start});
  };
  const std::string file =
      XmlProject(XmlTask(1, 1, 16) + XmlTask(2, 1, 8, manual("2027-03-02T08:00:00") + XmlLink(1)) +
                 XmlTask(3, 1, 8, manual("2027-03-05T08:00:00") + XmlLink(1)) +
                 XmlTask(4, 1, 8, Constraint("7", "2027-03-02T16:00:00") + XmlLink(1)));
  EXPECT_EQ(
      FinishesIn(file),
      (Finishes{
          {"1", "03-02 16:00"}, {"2", "03-02 16:00"}, {"3", "03-05 16:00"}, {"4", "03-02 16:00"}}));
  ASSERT_EQ(ProblemIn(file).links_size(), 1);
  EXPECT_EQ(ProblemIn(file).links(0).successor(), "3");
}

TEST(Mspdi, RunsATaskOnTheCalendarOfTheResourceThatFinishesLast) {
  const auto assignment = [](const std::string& resource) {
    return Tags({"Assignment", Tags({"TaskUID", "1", "ResourceUID", resource})});
  };
  const std::string resources =
      Tags({"Resource", Tags({"UID", "1", "Name", "Ann", "CalendarUID", "1"}), "Resource",
            Tags({"UID", "2", "Name", "Bo", "CalendarUID", "2"})});
  const std::string file =
      XmlProject(XmlTask(1, 1, 16),
                 Tags({"Resources", resources, "Assignments", assignment("1") + assignment("2")}));
  EXPECT_EQ(FinishesIn(file)["1"], "03-03 16:00");
}

// Nothing moves to a status date, so task 4 stays before work that is done.
TEST(Mspdi, LetsActualDatesStandAndResumesRunningWork) {
  const std::string started = Tags({"ActualStart", "2027-03-01T08:00:00"});
  const std::string file = XmlProject(
      XmlTask(1, 1, 8, started + Tags({"ActualFinish", "2027-03-03T16:00:00"})) +
      XmlTask(2, 1, 24,
              started + Tags({"Resume", "2027-03-05T08:00:00", "RemainingDuration", "PT16H0M0S"}) +
                  XmlLink(3)) +
      XmlTask(3, 1, 8, XmlLink(1)) + XmlTask(4, 1, 8));
  EXPECT_EQ(
      FinishesIn(file),
      (Finishes{
          {"1", "03-03 16:00"}, {"2", "03-08 16:00"}, {"3", "03-04 16:00"}, {"4", "03-01 16:00"}}));
}

TEST(Mspdi, DropsOldLevellingDelaysAndInactiveTasksAndSaysSoOnce) {
  const std::string delay = Tags({"LevelingDelay", "14400"});
  const std::string file =
      XmlProject(XmlTask(1, 1, 8, delay + XmlLink(3)) + XmlTask(2, 1, 8, delay) +
                 XmlTask(3, 1, 8, Tags({"Active", "0"})));
  EXPECT_EQ(FinishesIn(file), (Finishes{{"1", "03-01 16:00"}, {"2", "03-01 16:00"}}));
  EXPECT_THAT(Imported(file)->warnings(), Contains(HasAll("levelling are dropped", "(2, such as")));
}

// Each has two days of work that was spread by hand. Only the first has a day's gap in it.
TEST(Mspdi, ClosesUpASplitTaskAndSaysSo) {
  const auto dates = [](const std::string& start, const std::string& finish) {
    return Constraint("4", start + "T08:00:00") +
           Tags({"Start", start + "T08:00:00", "Finish", finish + "T16:00:00"});
  };
  const auto contoured = [](const std::string& task) {
    return Tags(
        {"Assignment", Tags({"TaskUID", task, "ResourceUID", "-65535", "WorkContour", "8"})});
  };
  const std::string file = XmlProject(XmlTask(1, 1, 16, dates("2027-03-01", "2027-03-03")) +
                                          XmlTask(2, 1, 16, dates("2027-03-05", "2027-03-08")),
                                      Tags({"Assignments", contoured("1") + contoured("2")}));
  EXPECT_EQ(FinishesIn(file)["1"], "03-02 16:00");
  EXPECT_THAT(Imported(file)->warnings(), Contains(HasAll("split tasks", "(1: \"1\")")));
  EXPECT_THAT(Imported(file)->planning_file().date_check(), HasSubstr("its split is closed up"));
}

TEST(Mspdi, BlamesALevellingDelayOnlyForAFinishThatIsEarlier) {
  const auto check = [](int hours) {
    const std::string stored = Tags({"LevelingDelay", "4800", "Finish", "2027-03-02T16:00:00"});
    return Imported(XmlProject(XmlTask(1, 1, hours, stored)))->planning_file().date_check();
  };
  EXPECT_THAT(check(8), HasSubstr("its old levelling delay is dropped"));
  EXPECT_THAT(check(24), HasSubstr("the file may have changed"));
}

TEST(Mspdi, DoesNotExpandEntities) {
  const std::string file =
      absl::StrReplaceAll(XmlProject(XmlTask(1, 1, 8, Tags({"Name", "&big; &amp; small"}))),
                          {{"?>", "?><!DOCTYPE Project [<!ENTITY big \"expanded\">]>"}});
  EXPECT_EQ(ProblemIn(file).activities(0).name(), "&big; & small");
}

TEST(Mspdi, NamesThePlaceOfEachFault) {
  const std::string good =
      XmlProject(XmlTask(1, 1, 8, Tags({"Name", "Dig"})) + XmlTask(2, 2, 16) + XmlTask(3, 1, 8));
  const auto with = [&](const std::string& from, const std::string& to) {
    return RefusalOf(absl::StrReplaceAll(good, {{from, to}}));
  };
  EXPECT_THAT(RefusalOf(good.substr(0, good.find("PT16H"))), HasAll("Task \"2\"", "cut off"));
  EXPECT_THAT(with("Dig", "R<D"), HasAll("line 2", "not valid XML"));
  EXPECT_THAT(with("PT16H0M0S", "2 days"), HasAll("line 3", "Task \"2\"", "Duration"));
  EXPECT_THAT(with("16:00:00", "07:00:00"), HasAll("Calendar \"1\" \"Standard\"", "period"));
  EXPECT_THAT(with("<UID>3", "<UID>2"), HasSubstr("same UID"));
  EXPECT_THAT(with("<Name>Dig", XmlLink(2) + "<Name>Dig"),
              HasAll("PredecessorLink", "loop", "1 Dig"));
}

TEST(PlanningFile, SaysHowToSaveFormatsThatItDoesNotRead) {
  EXPECT_THAT(RefusalOf("\xD0\xCF\x11\xE0\xA1\xB1"), HasAll(".mpp", "Save As", "XML"));
  EXPECT_THAT(RefusalOf("<?xml version=\"1.0\"?><APIBusinessObjects/>"), HasSubstr("as XER"));
  EXPECT_THAT(RefusalOf("\xEF\xBB\xBF<?xml version=\"1.0\"?><Project/>"),
              HasSubstr("no activities"));
}

}  // namespace
}  // namespace ballast
