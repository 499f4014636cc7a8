#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "client/text/text_summary.h"
#include "core/report/escape.h"
#include "core/report/html/html_report.h"
#include "core/report/html/markup.h"
#include "core/report/html/scale.h"
#include "core/report/narrator.h"
#include "core/report/numbers.h"
#include "core/report/schedule_sheets.h"
#include "core/report/waits.h"
#include "tests/client/report_support.h"

namespace ballast::report {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::Optional;

v1::Problem Slab() {
  return Parse<v1::Problem>(R"(
    time_unit: "hours" deadline: 24
    resources { id: "crew" capacity: 4 }
    activities { id: "p" name: "Pour" demands { key: "crew" value: 2 } }
    activities { id: "f" name: "Float" due: 9 duration { uniform { min: 1 max: 3 } } }
    links { predecessor: "p" successor: "f" min_lag: 2 max_lag: 4 }
    links { predecessor: "f" successor: "p" min_lag: -7 type: LINK_TYPE_START_TO_START })");
}

v1::Result SlabPlan() {
  return Completed(Slab(), Parse<v1::Result>(R"(
    outcome: OUTCOME_PLAN_FOUND robust_makespan: 21.431 nominal_makespan: 7 lower_bound: 20
    options { risk: 0.025 lag_risk: 0.1 }
    plan { edges { predecessor: "p" successor: "f" }
           start_rules { activity: "f" reference: "p" kind: KIND_AFTER_FINISH delay: 2 }
           start_rules { activity: "f" kind: KIND_AFTER_START delay: 1.5 } }
    lag_risk { estimate: 0.3 upper: 0.31 lags { lag { kind: KIND_MAX_LAG link {} } probability: 0.3 } }
    makespan { deadline_probability: 0.997 success_probability: 0.68
               quantiles { probability: 0.4 time: 10 } quantiles { probability: 0.6 time: 14 } }
    activities { id: "p" nominal_finish: 3 criticality: 1 labels { key: "zone" value: "=A1" } }
    activities { id: "f" nominal_start: 5 nominal_finish: 7 due_probability: 0.5 }
    drivers { risk_event: "rain" time_saved: 1.54 })"));
}

TEST(Printable, KeepsTextInAnyScript) {
  EXPECT_EQ(Printable("Bétonnage 打設 🏗"), "Bétonnage 打設 🏗");
}

TEST(Printable, ReplacesWhatATerminalWouldObey) {
  EXPECT_EQ(Printable("a\x1b[2Jb\r\nc\x7f"), "a\uFFFD[2Jb  c\uFFFD");
  EXPECT_EQ(Printable("\xc2\x9b"), "\uFFFD");      // The one-character form of ESC [.
  EXPECT_EQ(Printable("\xe2\x80\xa8"), "\uFFFD");  // A line separator.
}

TEST(Printable, ReplacesBytesThatAreNotUtf8) {
  EXPECT_EQ(Printable("\x9b"), "\uFFFD");
  EXPECT_EQ(Printable("\xc1\x9b"), "\uFFFD\uFFFD");  // An overlong "[".
  EXPECT_EQ(Printable("a\xe2\x80"), "a\uFFFD\uFFFD");
}

TEST(CsvCell, DisarmsFormulas) {
  EXPECT_EQ(CsvCell("=1+1"), "\"'=1+1\"");
  EXPECT_EQ(CsvCell("\t@SUM(A1)"), "\" '@SUM(A1)\"");
  EXPECT_EQ(CsvCell("a;-b"), "\"a;'-b\"");
  EXPECT_EQ(CsvCell("2\" pipe - north"), "\"2\"\" pipe - north\"");
}

TEST(Numbers, KeepFourDigitsAndGroupThousands) {
  EXPECT_EQ(FormatNumber(21.4349), "21.43");
  EXPECT_EQ(FormatNumber(1204500.2), "1,204,500");
  EXPECT_EQ(FormatNumber(-100), "-100");
  EXPECT_EQ(FormatNumber(0.000012), "0.000012");
}

TEST(Numbers, APromiseIsRoundedUpButNotForFloatNoise) {
  EXPECT_EQ(FormatRoundedUp(21.431), "21.44");
  EXPECT_EQ(FormatRoundedUp(55.00001), "55");
  EXPECT_EQ(FormatRoundedUp(0), "0");
}

TEST(Numbers, AChanceIsNeverRoundedToCertainty) {
  EXPECT_EQ(FormatPercent(0.997), "99.7%");
  EXPECT_EQ(FormatPercent(0.999999), ">99.99%");
  EXPECT_EQ(FormatPercent(1e-6), "<0.01%");
  EXPECT_EQ(FormatPercent(1), "100%");
}

TEST(Scale, WidensToRoundTicksEvenAroundOnePoint) {
  const auto at = [](double value) { return testing::Field(&Scale::Tick::value, value); };
  EXPECT_THAT(Scale(3, 47).ticks(), ElementsAre(at(0), at(10), at(20), at(30), at(40), at(50)));
  EXPECT_THAT(Scale(0, 0).ticks(), ElementsAre(at(0), at(1)));
  EXPECT_EQ(Scale(1.8e9, 1.8e9 + 50).high(), 1.8e9 + 50);
}

TEST(Html, EscapesContentAndAttributes) {
  EXPECT_EQ(Element("p.a.b", "<i>&", {{"title", "\">"}}).markup(),
            "<p class=\"a b\" title=\"&quot;&gt;\">&lt;i&gt;&amp;</p>");
}

TEST(HtmlReport, AveragesAResourceWhoseUseChangesTooOftenToDraw) {
  v1::Problem problem = Parse<v1::Problem>(R"(resources { id: "crane" capacity: 2 })");
  v1::Result result = Parse<v1::Result>("outcome: OUTCOME_PLAN_FOUND nominal_makespan: 480");
  for (int i = 0; i < 120; ++i) {
    v1::Activity& activity = *problem.add_activities();
    activity.set_id(std::to_string(i));
    (*activity.mutable_demands())["crane"] = 2;
    v1::ActivityForecast& forecast = *result.add_activities();
    forecast.set_id(activity.id());
    forecast.set_nominal_start(4 * i + 3);
    forecast.set_nominal_finish(4 * i + 4);
  }
  // It is busy a quarter of the time, so its line runs 75% of the way down to the very end.
  EXPECT_THAT(HtmlReport(problem, Completed(problem, result)),
              AllOf(HasSubstr("averaged"), HasSubstr("M0.00 75.00L0.80 75.00"),
                    HasSubstr("L95.20 75.00L96.00 75.00L96.00 100.00")));
}

TEST(FinishAt, InterpolatesTheCurveButDoesNotExtendIt) {
  const v1::Result result = SlabPlan();
  EXPECT_THAT(FinishAt(result.makespan(), 0.5), Optional(testing::DoubleEq(12)));
  EXPECT_EQ(FinishAt(result.makespan(), 0.8), std::nullopt);
}

TEST(TextSummary, GivesTheAnswerAndWhatQualifiesIt) {
  v1::Result result = SlabPlan();
  result.mutable_plan()->add_priorities("p");  // So that there was something to choose.
  EXPECT_THAT(
      TextSummary(Slab(), result),
      AllOf(HasSubstr("within 21.44 hours with a chance of at least 97.5%"), HasSubstr("NOT met"),
            HasSubstr("within 24 hours is 99.7%"), HasSubstr("at most 6.7% is left to gain"),
            HasSubstr("30%  \"f\" (Float) must start at most 4 hours after \"p\" (Pour) finishes"),
            HasSubstr("50%  Float (f): due within 9 hours"),
            HasSubstr("1.5 hours  Risk event: rain"), HasSubstr("none missed is 68%"),
            HasSubstr("say\n  -  Float (f) waits until 1.5 hours after the project starts.\n")));
}

TEST(TextSummary, ClaimsNoChanceWhenEveryDurationIsFixed) {
  v1::Problem problem = Slab();
  problem.mutable_activities(1)->mutable_duration()->set_fixed(2);
  EXPECT_THAT(TextSummary(problem, SlabPlan()),
              AllOf(Not(HasSubstr("with a chance")), HasSubstr("taken as exact")));
  problem.add_risk_events();
  EXPECT_THAT(TextSummary(problem, SlabPlan()), HasSubstr("with a chance"));
}

TEST(Narrator, GivesOneOfAUnitInTheSingular) {
  const v1::Problem problem = Slab();
  const v1::Result result;
  EXPECT_EQ(Narrator(problem, result).times().Length(1), "1 hour");
  EXPECT_EQ(Narrator(problem, result).times().Length(1.5), "1.5 hours");
}

TEST(AddedRules, LeaveOutWhatTheProblemStatesAndPutTheTightestFirst) {
  const auto problem = Parse<v1::Problem>(R"(
    now: 1 resources { id: "saw" capacity: 1 }
    activities { id: "a" actual_start: 0.5 duration { fixed: 8.5 } demands { key: "saw" value: 1 } }
    activities { id: "b" earliest_start: 2 }
    activities { id: "c" duration { fixed: 1 } demands { key: "saw" value: 1 } } activities { id: "d" }
    links { predecessor: "a" successor: "b" type: LINK_TYPE_START_TO_START min_lag: 3 })");
  const v1::Result result = Completed(problem, Planned(R"(
    plan { edges { predecessor: "a" successor: "c" }
           start_rules { activity: "a" kind: KIND_AFTER_START delay: 0.5 }
           start_rules { activity: "b" kind: KIND_AFTER_START delay: 2 }
           start_rules { activity: "b" reference: "a" kind: KIND_AFTER_START delay: 3 }
           start_rules { activity: "c" reference: "a" kind: KIND_AFTER_FINISH }
           start_rules { activity: "c" reference: "b" kind: KIND_AFTER_START delay: 1 }
           start_rules { activity: "d" kind: KIND_AFTER_START delay: 1 }
           start_rules { activity: "d" reference: "a" kind: KIND_WAIT_FOR_FINISH delay: 4 } }
    activities { id: "a" nominal_start: 0.5 nominal_finish: 9 }
    activities { id: "b" nominal_start: 3.5 } activities { id: "c" nominal_start: 9 nominal_finish: 10 }
    activities { id: "d" nominal_start: 4.5 })"));
  const Narrator narrator(problem, result);
  const auto in_words = [&](const std::vector<const v1::StartRule*>& rules) {
    std::vector<std::string> words;
    words.reserve(rules.size());
    for (const v1::StartRule* rule : rules) {
      words.push_back(rule->activity() + ": " + DescribeWait(narrator, *rule));
    }
    return words;
  };
  const AddedRules added = FindAddedRules(narrator);
  EXPECT_THAT(in_words(added.for_resources), ElementsAre("c: a finishes"));
  EXPECT_THAT(in_words(added.hold_backs),
              ElementsAre("d: a finishes or has run for 4", "c: 1 after b starts"));
}

TEST(AddedRules, AWaitForAFinishThatNoEdgeAsksForProtectsALag) {
  const auto problem = Parse<v1::Problem>(R"(activities { id: "a" } activities { id: "b" })");
  const v1::Result result =
      Completed(problem, Planned(R"(activities { id: "a" } activities { id: "b" }
    plan { start_rules { activity: "b" reference: "a" kind: KIND_AFTER_FINISH } })"));
  EXPECT_THAT(TextSummary(problem, result), HasSubstr("lags\n  -  b waits until a finishes."));
  EXPECT_THAT(HtmlReport(problem, result),
              AllOf(HasSubstr("Held back to protect lags"), Not(HasSubstr("The order of work"))));

  v1::Result dispatched = result;
  for (const char* id : {"b", "a"}) dispatched.mutable_plan()->add_priorities(id);
  EXPECT_THAT(TextSummary(problem, dispatched), HasSubstr("priorities say\n  -  b waits until a"));
}

TEST(Findings, ReachTheReportAsTextAndTheSummaryWithTheirFlags) {
  v1::Result result = SlabPlan();
  result.MergeFrom(Parse<v1::Result>(R"(
    findings { severity: SEVERITY_NOTE code: CODE_DATE_CHECK field: "content" description: "It ends <as> in P6." }
    findings { severity: SEVERITY_WARNING field: "content" description: "a link is left out" }
    findings { severity: SEVERITY_WARNING description: "A rule wins."
               cures { option: "policy" value: "POLICY_DISPATCH" } })"));
  EXPECT_THAT(FlatSummary(Slab(), result), AllOf(HasSubstr("Check It ends <as> in P6."),
                                                 HasSubstr("A rule wins (--policy dispatch).")));
  EXPECT_THAT(
      HtmlReport(Slab(), result),
      AllOf(HasSubstr("It ends &lt;as&gt; in P6."), HasSubstr("In the file, a link is left out"),
            HasSubstr("A rule wins."), Not(HasSubstr("--policy"))));
}

TEST(Units, AreTheUsersOwnWhereAFileHadFractions) {
  v1::Problem tenths = Slab();
  tenths.mutable_resources(0)->set_unit_scale(10);
  EXPECT_THAT(ToCsv(ScheduleSheet(tenths, SlabPlan())), HasSubstr("crew=0.2"));
  EXPECT_THAT(HtmlReport(tenths, SlabPlan()), HasSubstr("capacity 0.4"));
}

TEST(Conflict, IsShownWithItsRemediesOnTheTerminalAndInTheReport) {
  const auto result = Parse<v1::Result>(R"(
    outcome: OUTCOME_INFEASIBLE
    conflict { description: "Too tight." remedies { description: "Hire." } })");
  for (const std::string& text : {TextSummary(Slab(), result), HtmlReport(Slab(), result)}) {
    EXPECT_THAT(text, AllOf(HasSubstr("No schedule"), HasSubstr("Too tight."), HasSubstr("Hire."),
                            Not(HasSubstr("Lag risk"))));
  }
}

TEST(ScheduleCsv, HasARowForEachActivityWithItsRulesAndLabels) {
  EXPECT_THAT(
      ToCsv(ScheduleSheet(Slab(), SlabPlan())),
      testing::EndsWith(
          "demands,added_predecessors,waits_until,finish_p80,promised_finish,due,mode,priority,wbs,"
          "\"label:zone\"\r\n"
          R"("p","Pour",0,3,0,0,0,0,0,0,1.0000,0.0000,,"crew=2","","",0,0,,"",,"","'=A1")"
          "\r\n"
          R"("f","Float",5,7,0,0,0,0,0,0,0.0000,0.0000,0.5000,"","p",)"
          R"("2 hours after Pour (p) finishes; 1.5 hours after the project starts",0,0,9,"",,"",)"
          "\r\n"));
}

}  // namespace
}  // namespace ballast::report
