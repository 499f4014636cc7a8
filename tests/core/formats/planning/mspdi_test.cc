#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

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

TEST(Mspdi, LetsFixedDatesOverrideLinksOnlyAsScheduled) {
  const auto manual = [](const std::string& start) {
    return Tags({"Manual", "1", "Start", start});
  };
  const std::string file =
      XmlProject(XmlTask(1, 1, 16) + XmlTask(2, 1, 8, manual("2027-03-02T08:00:00") + XmlLink(1)) +
                 XmlTask(3, 1, 8, manual("2027-03-05T08:00:00") + XmlLink(1)) +
                 XmlTask(4, 1, 8, Constraint("7", "2027-03-02T16:00:00") + XmlLink(1)));
  EXPECT_EQ(
      FinishesIn(file, AsScheduled()),
      (Finishes{
          {"1", "03-02 16:00"}, {"2", "03-02 16:00"}, {"3", "03-05 16:00"}, {"4", "03-02 16:00"}}));
  EXPECT_EQ(
      FinishesIn(file),
      (Finishes{
          {"1", "03-02 16:00"}, {"2", "03-03 16:00"}, {"3", "03-05 16:00"}, {"4", "03-03 16:00"}}));
  EXPECT_EQ(ProblemIn(file).activities(1).due(), 32);
}

TEST(Mspdi, KeepsAFixedDurationOnTheTasksCalendar) {
  const auto of_type = [](const std::string& type) {
    return XmlProject(XmlTask(1, 1, 16, Tags({"Type", type})),
                      XmlWorkers({{.resource = Tags({"CalendarUID", "2"})}}));
  };
  EXPECT_EQ(FinishesIn(of_type("0"))["1"], "03-03 16:00");
  EXPECT_EQ(FinishesIn(of_type("1"))["1"], "03-02 16:00");
}

TEST(Mspdi, TakesTheStatusDateForThePresent) {
  const std::string file =
      XmlProject(XmlTask(1, 1, 8), Tags({"StatusDate", "2027-03-08T17:00:00"}));
  EXPECT_EQ(FinishesIn(file)["1"], "03-09 16:00");
  EXPECT_EQ(ProblemIn(file).now(), 177);
  EXPECT_EQ(FinishesIn(file, AsScheduled())["1"], "03-01 16:00");
}

TEST(Mspdi, GivesASummaryItsDeadlineAndTheLinksIntoItsFinish) {
  const std::string file =
      XmlProject(XmlTask(1, 1, 24) +
                 XmlTask(2, 1, 0, Tags({"Deadline", "2027-03-02T16:00:00"}) + XmlLink(1, 0)) +
                 XmlTask(3, 2, 8) + XmlTask(4, 1, 8, XmlLink(2)));
  EXPECT_EQ(FinishesIn(file)["4"], "03-04 16:00");
  EXPECT_EQ(ProblemIn(file).activities().rbegin()->id(), "2 (finish)");
  EXPECT_EQ(ProblemIn(file).activities().rbegin()->due(), 32);
}

// The days off that an exception of the year from 1 March 2027 comes to.
std::vector<std::string> DaysOff(const std::vector<std::string>& rule) {
  const std::string file =
      absl::StrReplaceAll(XmlProject(XmlTask(1, 1, 8, Tags({"CalendarUID", "2"}))),
                          {{"2027-03-02T00", "2027-03-01T00"},
                           {"2027-03-02T23", "2027-06-30T23"},
                           {"</TimePeriod>", "</TimePeriod>" + Tags(rule)}});
  std::vector<std::string> days;
  const v1::Problem problem = ProblemIn(file);
  for (const auto& exception : problem.calendars(0).exceptions())
    days.push_back(exception.first_day().substr(5));
  return days;
}

TEST(Mspdi, WorksOutRecurringExceptions) {
  using testing::ElementsAre;
  EXPECT_THAT(DaysOff({"Type", "7", "Period", "60"}), ElementsAre("03-01", "04-30", "06-29"));
  EXPECT_THAT(DaysOff({"Type", "6", "Period", "9", "DaysOfWeek", "36"}),
              ElementsAre("03-02", "03-05", "05-04", "05-07"));
  EXPECT_THAT(DaysOff({"Type", "4", "Period", "3", "MonthDay", "31"}),
              ElementsAre("03-31", "06-30"));
  EXPECT_THAT(DaysOff({"Type", "5", "Period", "2", "MonthItem", "5", "MonthPosition", "1"}),
              ElementsAre("03-09", "05-11"));
  EXPECT_THAT(DaysOff({"Type", "3", "Month", "4", "MonthItem", "4", "MonthPosition", "4"}),
              ElementsAre("05-31"));
  EXPECT_THAT(DaysOff({"Type", "2", "Month", "3", "MonthDay", "27"}), ElementsAre("04-27"));
}

TEST(Mspdi, LetsABasesHolidayWinOverAWorkWeek) {
  const std::string period = Tags(
      {"TimePeriod", Tags({"FromDate", "2027-03-01T00:00:00", "ToDate", "2027-03-31T23:59:00"})});
  const std::string hours =
      Tags({"WorkingTime", Tags({"FromTime", "08:00:00", "ToTime", "20:00:00"})});
  const std::string tuesday =
      Tags({"WeekDay", Tags({"DayType", "3", "DayWorking", "1", "WorkingTimes", hours})});
  const std::string own = Tags({"Calendar", Tags({"UID", "3", "BaseCalendarUID", "2", "WorkWeeks",
                                                  Tags({"WorkWeek", period + tuesday})})});
  const std::string file =
      absl::StrReplaceAll(XmlProject(XmlTask(1, 1, 52, Tags({"CalendarUID", "3"}))),
                          {{"</Calendars>", own + "</Calendars>"}});
  EXPECT_EQ(FinishesIn(file)["1"], "03-09 20:00");
}

// Without a status date, task 4 stays before work that is done.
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

TEST(Mspdi, DropsAnOldLevellingDelayOnlyWhereItLevelsAnew) {
  const std::string delay = Tags({"LevelingDelay", "14400"});
  const std::string file =
      XmlProject(XmlTask(1, 1, 8, delay) + XmlTask(2, 1, 8, delay), XmlWorkers({{}}));
  EXPECT_EQ(FinishesIn(file), (Finishes{{"1", "03-01 16:00"}, {"2", "03-02 16:00"}}));
  EXPECT_EQ(FinishesIn(file, AsScheduled())["1"], "03-02 16:00");
}

TEST(Mspdi, PassesAChainThroughAnInactiveTaskUnlessTheStoredDatesDoNot) {
  const auto stored_at = [](const std::string& start) {
    return XmlProject(XmlTask(1, 1, 16, Tags({"Finish", "2027-03-02T16:00:00"})) +
                      XmlTask(2, 1, 80, Tags({"Active", "0"}) + XmlLink(1)) +
                      XmlTask(3, 1, 8, Tags({"Start", start}) + XmlLink(2)));
  };
  EXPECT_EQ(FinishesIn(stored_at("2027-03-03T08:00:00")),
            (Finishes{{"1", "03-02 16:00"}, {"3", "03-03 16:00"}}));
  EXPECT_EQ(FinishesIn(stored_at("2027-03-01T08:00:00"))["3"], "03-01 16:00");
}

// Each has two days of work that was spread by hand. Only the first has a day's gap in it.
TEST(Mspdi, KeepsTheGapsOfASplitTask) {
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
  EXPECT_EQ(FinishesIn(file), (Finishes{{"1", "03-03 16:00"}, {"2", "03-08 16:00"}}));
}

TEST(Mspdi, ReadsEverySpellingOfADuration) {
  for (const auto& [text, hours] :
       {std::pair("0", 0.0), {"PT1.5H", 1.5}, {"P1DT0H30M0S", 24.5}, {"P2D", 48.0}}) {
    const std::string file =
        absl::StrReplaceAll(XmlProject(XmlTask(1, 1, 8)), {{"PT8H0M0S", text}});
    EXPECT_EQ(ProblemIn(file).activities(0).duration().fixed(), hours) << text;
  }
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
  EXPECT_THAT(with("<Name>Dig", XmlLink(2) + "<Name>Dig"), HasAll("loop", "1 Dig"));
}

TEST(PlanningFile, SaysHowToSaveFormatsThatItDoesNotRead) {
  EXPECT_THAT(RefusalOf("\xD0\xCF\x11\xE0\xA1\xB1"), HasAll(".mpp", "Save As", "XML"));
  EXPECT_THAT(RefusalOf("<?xml version=\"1.0\"?><svg/>"), HasSubstr("the root \"svg\""));
  EXPECT_THAT(RefusalOf("\xEF\xBB\xBF<?xml version=\"1.0\"?><Project/>"),
              HasSubstr("no activities"));
}

}  // namespace
}  // namespace ballast
