#include "tests/core/replan/under_way.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Time 0 is a Monday's midnight, and the site works from 8 to 16 on weekdays. So Friday's shift is
// from 104 to 112, and the next Monday's from 176 to 184.
std::string OnSite(double now, const std::string& activities, const std::string& links = "") {
  return absl::StrCat(R"({"timeUnit": "hours", "startDate": "2027-03-01T00:00", "now": )", now, R"(,
      "calendars": [{"id": "site", "week": [{"hours": ["08:00-16:00"],
          "days": ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY"]}]}],
      "resources": [{"id": "crane", "capacity": 1}],
      "activities": [)",
                      activities, R"(], "links": [)", links, "]}");
}

TEST(UnderWayOnCalendars, TimeSpentIsWorkingTime) {
  const std::string wall =
      R"({"id": "wall", "duration": {"fixed": 12}, "calendar": "site", "actualStart": 106})";
  for (const double now : {110, 112, 130, 176, 181}) {
    const v1::Result result = SolvedAndEvaluated(OnSite(now, wall));
    EXPECT_THAT(Starts(result), ElementsAre(106));
    EXPECT_THAT(Finishes(result), AreNear({182})) << now;
  }
  EXPECT_THAT(Solved(OnSite(183, wall)).warnings(), ElementsAre(HasSubstr("nearly done")));
}

TEST(UnderWayOnCalendars, PausedWorkKeepsItsResourcesOverTheWeekend) {
  const v1::Result result =
      SolvedAndEvaluated(OnSite(130, R"(
      {"id": "wall", "calendar": "site", "actualStart": 106, "remaining": {"fixed": 8},
       "demands": {"crane": 1}},
      {"id": "any day", "duration": {"fixed": 1}, "demands": {"crane": 1}},
      {"id": "roof", "duration": {"fixed": 1}, "calendar": "site"})",
                                R"({"predecessor": "wall", "successor": "roof"})"));
  EXPECT_THAT(Starts(result), AreNear({106, 184, 200}));
  EXPECT_THAT(result.warnings(), IsEmpty());
}

TEST(UnderWayOnCalendars, APausedStartIsNoLagAtRiskHoweverLongTheProject) {
  const v1::Result result = Solved(OnSite(130, R"(
      {"id": "wall", "calendar": "site", "actualStart": 106, "remaining": {"uniform": {"max": 8}}},
      {"id": "long", "duration": {"uniform": {"min": 1e4, "max": 2e4}}, "latestFinish": 1e5})"));
  EXPECT_EQ(result.lag_risk().estimate(), 0);
  EXPECT_NEAR(result.activities(0).finish().p50(), 180, 0.2);
}

TEST(UnderWayOnCalendars, OneCalendarKeepsItsProofsAtTheWeekend) {
  const v1::Result result = Solved(OnSite(130, R"({"id": "wall", "calendar": "site",
      "actualStart": 106, "remaining": {"uniform": {"max": 4}}})"));
  EXPECT_TRUE(result.bounds().has_chernoff());
  EXPECT_NEAR(result.activities(0).robust_finish(), 176 + 3.6, 0.1);
}

TEST(UnderWayOnCalendars, ABreakdownPausesRunningWorkUnlessItRunsThrough) {
  const auto finish = [](const char* on_break) {
    return Finishes(SolvedAndEvaluated(absl::StrCat(R"({"now": 10,
        "calendars": [{"id": "kiln", "breaks": [{"start": 9, "end": 20}]}],
        "resources": [{"id": "kiln", "capacity": 1, "calendar": "kiln"}],
        "activities": [
          {"id": "next", "duration": {"fixed": 1}, "demands": {"kiln": 1}},
          {"id": "fire", "duration": {"fixed": 6}, "demands": {"kiln": 1}, "actualStart": 7,
           "onBreak": ")",
                                                    on_break, "\"}]}")));
  };
  EXPECT_THAT(finish("PAUSE"), AreNear({25, 24}));
  EXPECT_THAT(finish("RUN_THROUGH"), AreNear({21, 13}));
  EXPECT_THAT(finish("AVOID"), AreNear({21, 13}));
}

TEST(UnderWayOnCalendars, LagsCountWorkingTimeFromTheActualDates) {
  const std::string activities = R"(
      {"id": "pour", "actualStart": 104, "actualFinish": 110},
      {"id": "strip", "duration": {"fixed": 1}})";
  const std::string link = R"({"predecessor": "pour", "successor": "strip", "calendar": "site",
                               "minLag": 4, "maxLag": 6})";
  const v1::Result result = SolvedAndEvaluated(OnSite(130, activities, link));
  EXPECT_THAT(Starts(result), AreNear({104, 178}));
  EXPECT_THAT(result.warnings(), IsEmpty());
  EXPECT_THAT(Solved(OnSite(180, activities, link)).warnings(), IsEmpty());
  EXPECT_THAT(Solved(OnSite(181, activities, link)).warnings(),
              ElementsAre(HasSubstr("No longer possible")));
}

TEST(UnderWayOnCalendars, AForeseenLinkFromThePastStaysKept) {
  const v1::Result result = SolvedAndEvaluated(AtTen(R"(
      {"id": "dig", "actualStart": 0, "actualFinish": 8},
      {"id": "fill", "duration": {"uniform": {"min": 1, "max": 5}}})",
                                                     R"("links": [
      {"predecessor": "dig", "successor": "fill", "type": "finish_to_finish", "minLag": 6,
       "foreseen": true}])"));
  EXPECT_THAT(Starts(result), AreNear({0, 11}));
  EXPECT_NEAR(result.activities(1).finish().p10(), 14, 1e-4);
  EXPECT_NEAR(result.activities(1).start().p10(), 10, 1e-4);
  EXPECT_EQ(result.lag_risk().upper(), 0);
  EXPECT_THAT(result.plan().start_rules(),
              Contains(testing::Property(&v1::StartRule::kind, v1::StartRule::KIND_KEEPS_LINK)));
}

TEST(UnderWayOnCalendars, AForeseenLinkAsksOnlyWhatWorkingTimeCanTell) {
  EXPECT_THAT(Solved(OnSite(130, R"(
      {"id": "dig", "actualStart": 104, "actualFinish": 111},
      {"id": "fill", "calendar": "site", "actualStart": 104, "actualFinish": 112})",
                            R"({"predecessor": "dig", "successor": "fill", "minLag": 2,
                                "type": "finish_to_finish", "foreseen": true})"))
                  .warnings(),
              IsEmpty());
}

TEST(UnderWayOnCalendars, AForeseenLeadStartsNothingBeforeNow) {
  const v1::Result result = SolvedAndEvaluated(AtTen(R"(
      {"id": "dig", "actualStart": 0, "remaining": {"fixed": 2}},
      {"id": "fill", "duration": {"fixed": 1}})",
                                                     R"("links": [
      {"predecessor": "dig", "successor": "fill", "minLag": -5, "foreseen": true}])"));
  EXPECT_THAT(Starts(result), AreNear({0, 10}));
  EXPECT_THAT(result.plan().start_rules(), Contains(testing::Property(&v1::StartRule::delay, 10)));
}

TEST(UnderWayOnCalendars, AForeseenLinkIntoStartedWorkIsPast) {
  const v1::Result result = SolvedAndEvaluated(AtTen(R"(
      {"id": "dig", "duration": {"uniform": {"max": 8}}},
      {"id": "fill", "actualStart": 9, "remaining": {"fixed": 5}})",
                                                     R"("links": [
      {"predecessor": "dig", "successor": "fill", "type": "finish_to_finish", "foreseen": true}])"));
  EXPECT_THAT(Finishes(result), AreNear({14, 15}));
  EXPECT_EQ(result.lag_risk().upper(), 0);
}

}  // namespace
}  // namespace ballast
