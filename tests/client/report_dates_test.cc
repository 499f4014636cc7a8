// Dates, calendars, outlines and milestones in what people read.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/html/html_report.h"
#include "core/report/html/outline.h"
#include "core/report/html/scale.h"
#include "core/report/schedule_sheets.h"
#include "core/report/waits.h"
#include "tests/client/report_support.h"

namespace ballast::report {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

// Time 0 is a Monday morning, and the site works from 07:00 to 15:00 on weekdays.
v1::Problem Site() {
  return Parse<v1::Problem>(R"(
    time_unit: "hours" start_date: "2027-03-01T07:00" deadline: 200
    calendars { id: "site" week { days: [1, 2, 3, 4, 5] hours: "07:00-15:00" } }
    activities { id: "p" name: "Pour" calendar: "site" duration { uniform { min: 1 max: 3 } } }
    activities { id: "hub" name: "the end of Phase 1" imported { synthetic: true } }
    activities { id: "m" name: "Handover" }
    links { predecessor: "p" successor: "m" min_lag: -3 calendar: "site" foreseen: true }
    links { predecessor: "p" successor: "m" type: LINK_TYPE_FINISH_TO_FINISH foreseen: true })");
}

v1::Result SitePlan() {
  return Planned(R"(
    robust_makespan: 176 nominal_makespan: 104 options { risk: 0.2 }
    makespan { deadline_probability: 0.95 quantiles { probability: 0.5 time: 104 }
               quantiles { probability: 0.8 time: 175 } }
    activities { id: "p" nominal_finish: 104 }
    activities { id: "hub" imported { synthetic: true } }
    activities { id: "m" nominal_start: 104 nominal_finish: 104 criticality: 1
                 finish { p50: 103 p80: 174 p90: 180 } robust_finish: 174 })");
}

TEST(Times, AreDatesToTheMinuteAndOnlyDaysInALongProject) {
  EXPECT_EQ(Times(Site(), 100).Point(8.0001), "Mon 1 Mar 2027 15:00");
  EXPECT_EQ(Times(Site(), 100).Range(0, 32), "1 Mar 07:00 to 2 Mar 15:00");
  EXPECT_EQ(Times(Site(), 1).Point(0.01), "Mon 1 Mar 2027 07:00:36");
  const Times long_project(Site(), 5000);
  EXPECT_EQ(long_project.Point(8), "Mon 1 Mar 2027");
  EXPECT_EQ(long_project.Moment(8), "Mon 1 Mar 2027 15:00");
  EXPECT_EQ(long_project.Elapsed(36), "1.5 days");
  EXPECT_EQ(long_project.Move(8, 24), "1 day later");  // From Monday 15:00 to Tuesday 07:00.
}

TEST(Times, HundredsOfMinutesAreHours) {
  v1::Problem shop = Site();
  shop.set_time_unit("minutes");
  EXPECT_EQ(Times(shop, 3000).Elapsed(90), "90 minutes");
  EXPECT_EQ(Times(shop, 3000).Move(0, 330), "5.5 hours later");
}

TEST(Times, MidnightEndsOneDayAndStartsTheNext) {
  EXPECT_EQ(Times(Site(), 5000).Range(17, 65), "2 Mar 2027 to 3 Mar 2027");
  const Times times(Site(), 100);
  EXPECT_EQ(times.Range(17, 65), "2 Mar 00:00 to 3 Mar 24:00");
  EXPECT_EQ(times.By(17), "by Mon 1 Mar 2027 24:00");
  EXPECT_EQ(times.Limit(17), "Mon 1 Mar 2027 24:00");
  EXPECT_EQ(times.Moment(17), "Tue 2 Mar 2027 00:00");
  EXPECT_EQ(times.Cell(17), "2027-03-02 00:00");
}

TEST(Milestones, LeaveOutStartedWorkWithNothingLeft) {
  v1::Result result = SitePlan();
  EXPECT_THAT(HtmlReport(Site(), result), HasSubstr("<h2>Milestones"));
  result.mutable_activities(2)->mutable_imported()->set_actual_start(0);
  EXPECT_THAT(HtmlReport(Site(), result), Not(HasSubstr("<h2>Milestones")));
}

TEST(Times, KeepTheDigitsOfALargeClock) {
  EXPECT_EQ(Times(v1::Problem(), 0).Cell(1.8e9 + 12.5), "1800000012.50");
}

TEST(Scale, PutsDatesOnMondaysAndOnTheFirstOfMonths) {
  const auto labels = [](double hours) {
    std::vector<std::string> all;
    const Scale scale = Scale::OfTimes(Times(Site(), hours), 0, hours);
    for (const Scale::Tick& tick : scale.ticks()) all.push_back(tick.label);
    return all;
  };
  EXPECT_THAT(labels(24), ElementsAre("Mon 12:00", "Mon 18:00", "Tue 00:00", "Tue 06:00"));
  EXPECT_THAT(labels(24 * 25), ElementsAre("8 Mar", "15 Mar", "22 Mar"));
  EXPECT_THAT(labels(24 * 365), ElementsAre("Apr 2027", "Jul 2027", "Oct 2027", "Jan 2028"));
}

TEST(Dates, AreInTheSummaryTheScheduleAndTheReport) {
  EXPECT_THAT(FlatSummary(Site(), SitePlan()),
              AllOf(HasSubstr("finishes by Mon 8 Mar 2027 15:00 with a chance of at least 80%"),
                    HasSubstr("finishing by Tue 9 Mar 2027 15:00 is 95%"),
                    HasSubstr("50% by Fri 5 Mar 2027 15:00.")));
  EXPECT_THAT(ToCsv(ScheduleSheet(Site(), SitePlan())),
              HasSubstr(R"("p","Pour",2027-03-01 07:00,2027-03-05 15:00,)"));
  EXPECT_THAT(HtmlReport(Site(), SitePlan()), HasSubstr("1 Mar 07:00 to 5 Mar 15:00"));
}

TEST(Dates, TheFinishHasOneP80WhereverItIsShown) {
  // The curve says 14:00 and the last milestone 13:00, each from a sample of its own.
  for (const std::string& text : {FlatSummary(Site(), SitePlan()), HtmlReport(Site(), SitePlan()),
                                  ToCsv(ScheduleSheet(Site(), SitePlan()))}) {
    EXPECT_THAT(text, Not(testing::ContainsRegex("(8 Mar|8 Mar 2027|03-08) 1[34]:00")));
  }
  EXPECT_THAT(HtmlReport(Site(), SitePlan()),
              HasSubstr("Handover</td><td>5 Mar 15:00</td><td>5 Mar 15:00</td><td>8 Mar 15:00<"));
}

TEST(HtmlReport, ShadesTimeOffInTheRowsThatFollowTheCalendar) {
  // The axis is 204 hours long, and the weekend runs from hour 104 to hour 168.
  EXPECT_THAT(HtmlReport(Site(), SitePlan()),
              AllOf(HasSubstr("#0000 0 50.98%,var(--off) 0 82.35%"),
                    HasSubstr(R"x(Pour</span><div class="track" style="background:var(--off0)">)x"),
                    HasSubstr(R"(Handover</span><div class="track">)")));
}

TEST(SyntheticActivities, AreLeftOut) {
  EXPECT_THAT(FlatSummary(Site(), SitePlan()), HasSubstr("2 activities"));
  EXPECT_THAT(HtmlReport(Site(), SitePlan()), Not(HasSubstr("hub")));
  EXPECT_THAT(ToCsv(ScheduleSheet(Site(), SitePlan())), Not(HasSubstr("hub")));
}

TEST(SyntheticActivities, AreShownByNameIfTheyHaveADueDate) {
  v1::Problem problem = Site();
  problem.mutable_activities(1)->set_due(-24);
  v1::Result result = SitePlan();
  result.mutable_activities(1)->set_due_probability(0);
  EXPECT_THAT(FlatSummary(problem, result),
              HasSubstr("0% the end of Phase 1: due by Sun 28 Feb 2027 07:00"));
  EXPECT_THAT(HtmlReport(problem, result),
              AllOf(HasSubstr("the end of Phase 1</td><td>28 Feb 07:00<"), Not(HasSubstr("hub"))));
  EXPECT_THAT(ToCsv(ScheduleSheet(problem, result)),
              testing::ContainsRegex("the end of Phase 1.*2027-02-28 07:00"));
}

TEST(Times, MayComeBeforeTheStart) {
  EXPECT_EQ(Times(v1::Problem(), 10).By(-2.5), "2.5 before the start");
}

TEST(Answer, GivesBothDatesWhereLevellingMovesTheFinish) {
  v1::Result result = SitePlan();
  v1::LevellingStudy::Saving& cost = *result.mutable_levelling()->mutable_cost();
  cost.set_makespan(72);  // From the curve's hour 175, so that it ends in working time.
  for (const std::string& text : {FlatSummary(Site(), result), HtmlReport(Site(), result)}) {
    EXPECT_THAT(text, HasSubstr("Mon 8 Mar 2027 15:00 with a chance of at least 80%. Without "
                                "resource limits, the work would finish by Fri 5 Mar 2027 14:00."));
  }
  cost.set_makespan(0.1);  // Noise.
  EXPECT_THAT(FlatSummary(Site(), result), Not(HasSubstr("Without")));
}

TEST(DescribeWait, ReadsDatesWorkingTimeAndForeseenLinks) {
  const v1::Problem problem = Site();
  const v1::Result result = SitePlan();
  const auto words = [&](const char* rule) {
    return DescribeWait(Narrator(problem, result), Parse<v1::StartRule>(rule));
  };
  EXPECT_EQ(words("kind: KIND_AFTER_START delay: 25"), "Tue 2 Mar 2027 08:00");
  EXPECT_EQ(words("reference: 'p' kind: KIND_AFTER_FINISH delay: 1 calendar: 'site'"),
            "1 working hour after Pour (p) finishes");
  EXPECT_EQ(words("reference: 'p' kind: KIND_KEEPS_LINK link_index: 0"),
            "3 working hours before Pour (p) is expected to finish");
  EXPECT_EQ(words("reference: 'p' kind: KIND_KEEPS_LINK link_index: 1"),
            "it would finish no earlier than Pour (p) is expected to finish");
}

TEST(Summary, NamesTheFlagOnlyWhereWorkIsHeldBackForALinkThatCouldBeForeseen) {
  v1::Problem problem = Site();
  const v1::Result held_back = Planned(
      "plan { start_rules { activity: 'm' reference: 'p' kind: KIND_AFTER_START delay: 2 reason: "
      "REASON_HOLD_BACK } }");
  EXPECT_THAT(FlatSummary(problem, held_back), Not(HasSubstr("--foresee")));
  problem.mutable_links(1)->set_foreseen(false);
  EXPECT_THAT(FlatSummary(problem, held_back),
              AllOf(HasSubstr("held back for 1 lead or link"), HasSubstr("--foresee")));
  EXPECT_THAT(FlatSummary(problem, SitePlan()), Not(HasSubstr("--foresee")));
  *problem.add_links() = Parse<v1::Link>("predecessor: 'm' successor: 'p' min_lag: -9");
  EXPECT_THAT(FlatSummary(problem, held_back), Not(HasSubstr("--foresee")));
}

// Long names, deep headings, three calendars, machines, pools, due dates and two rules each.
void AddLargeProject(int count, v1::Problem& problem, v1::Result& result) {
  for (int i = 0; i < 200; ++i) {
    *problem.add_resources() =
        Parse<v1::Resource>(absl::StrCat("id: 'r", i, "' calendar: 'site' capacity: ", 1 + i % 2));
  }
  for (int i = 0; i < count; ++i) {
    v1::Activity& activity = *problem.add_activities();
    activity.set_id(absl::StrCat("BLD-A-", 10'000 + i));
    activity.set_name("Install and test the chilled water pipework, level 12, east wing");
    activity.mutable_duration()->mutable_uniform()->set_max(9);
    (*activity.mutable_demands())[absl::StrCat("r", i % 200)] = 1;
    (*activity.mutable_demands())[absl::StrCat("r", (i + 1) % 200)] = 1;
    v1::ActivityForecast& forecast = *result.add_activities();
    forecast.set_id(activity.id());
    forecast.set_nominal_start(2 * i);
    forecast.set_nominal_finish(2 * i + 50);
    forecast.mutable_finish()->set_p90(2 * i + 90);
    forecast.set_criticality(0.5);
    if (i % 10 == 0) forecast.set_due_probability(0.5);
    *forecast.mutable_wbs() =
        absl::StrCat("Tower / Block ", i / 500, " / Level ", i / 50, " / Room ", i / 10);
    for (int back = 1; back <= std::min(i, 2); ++back) {
      v1::StartRule& rule = *result.mutable_plan()->add_start_rules();
      rule.set_activity(activity.id());
      rule.set_reference(absl::StrCat("BLD-A-", 10'000 + i - back));
      rule.set_kind(v1::StartRule::KIND_AFTER_FINISH);
    }
  }
  result.set_nominal_makespan(2 * count + 50);
  result.set_robust_makespan(2 * count + 90);
}

TEST(HtmlReport, OfFourThousandActivitiesIsUnderThreeMegabytesAndNamesEach) {
  v1::Problem problem = Site();
  v1::Result result = SitePlan();
  AddLargeProject(4000, problem, result);
  const std::string report = HtmlReport(problem, result);
  EXPECT_LT(report.size(), 3'000'000);
  EXPECT_THAT(report, HasSubstr("<b>BLD-A-13999</b> Install"));
}

TEST(Outline, OpensAsManyWholeLevelsAsAPageHolds) {
  v1::Problem problem;
  v1::Result result;
  AddLargeProject(1000, problem, result);
  const Branch root = OutlineOf(Narrator(problem, result));
  ASSERT_EQ(root.branches.size(), 1);
  const Branch& block = root.branches[0].branches.at(1);
  EXPECT_EQ(block.name, "Block 1");
  EXPECT_EQ(block.all.size(), 500);
  EXPECT_TRUE(block.is_open);                  // That shows 23 rows,
  EXPECT_FALSE(block.branches.at(0).is_open);  // and the rooms would make it 123.
}

TEST(HtmlReport, DoesNotAskToWatchFinishedWork) {
  v1::Problem problem;
  v1::Result result = Planned("");
  AddLargeProject(61, problem, result);
  problem.mutable_activities(0)->set_actual_finish(50);
  const std::string report = HtmlReport(problem, result);
  const size_t from = report.find("Activities to watch");
  EXPECT_THAT(report.substr(from, report.find("</section>", from) - from),
              AllOf(HasSubstr("BLD-A-10001"), Not(HasSubstr("BLD-A-10000"))));
}

}  // namespace
}  // namespace ballast::report
