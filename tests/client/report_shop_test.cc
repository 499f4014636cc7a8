// Modes, changeovers, holds, due dates and dispatch in what people read.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "core/report/html/html_report.h"
#include "core/report/schedule_sheets.h"
#include "core/report/waits.h"
#include "tests/client/report_support.h"

namespace ballast::report {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using Rule = v1::StartRule;
using Reason = Rule::Reason;

// The vat takes a, b and c in turn. `a` stays in it until `pack` starts, and b and c until the next
// step does.
v1::Problem Plant() {
  return Parse<v1::Problem>(R"(
    time_unit: "hours"
    resources { id: "vat" capacity: 1 initial_family: "plain" default_changeover: 0.5
                changeovers { from: "fruit" to: "plain" time: 2 } }
    resources { id: "line" capacity: 1 } resources { id: "money" capacity: 50 consumable: true }
    activities { id: "a" duration { fixed: 2 } family: "fruit" holds { until: "pack" end: END_START }
                 modes { id: "slow" demands { key: "line" value: 1 } }
                 modes { id: "fast" demands { key: "vat" value: 1 } demands { key: "money" value: 40 }
                         duration { uniform { min: 1 max: 4 } } } }
    activities { id: "pack" duration { fixed: 1 } due: 4.5 demands { key: "line" value: 1 } }
    activities { id: "b" duration { fixed: 2 } family: "plain" demands { key: "vat" value: 1 } holds { until: "fill" } }
    activities { id: "fill" duration { fixed: 1 } due: 20 demands { key: "line" value: 1 } }
    activities { id: "c" duration { fixed: 1 } family: "plain" demands { key: "vat" value: 1 } }
    links { predecessor: "a" successor: "pack" min_lag: 1 } links { predecessor: "b" successor: "fill" })");
}

v1::Result PlantPlan() {
  return Completed(Plant(), Planned(R"(
    robust_makespan: 12 nominal_makespan: 10 lower_bound: 12 expected_tardiness: 0.75
    search { stop_reason: STOP_REASON_PROVEN }
    plan { modes { key: "a" value: "fast" }
           edges { predecessor: "pack" successor: "b" from_start: true }
           edges { predecessor: "fill" successor: "c" } edges { predecessor: "pack" successor: "fill" }
           start_rules { activity: "a" kind: KIND_AFTER_START delay: 0.5 }
           start_rules { activity: "pack" reference: "a" kind: KIND_AFTER_FINISH delay: 1 }
           start_rules { activity: "b" reference: "pack" kind: KIND_AFTER_START delay: 2 }
           start_rules { activity: "fill" reference: "pack" kind: KIND_AFTER_FINISH }
           start_rules { activity: "c" reference: "fill" kind: KIND_AFTER_FINISH }
           start_rules { activity: "c" reference: "pack" kind: KIND_AFTER_FINISH }
           start_rules { activity: "b" reference: "pack" kind: KIND_AFTER_FINISH } }
    activities { id: "a" nominal_start: 0.5 nominal_finish: 3 }
    activities { id: "pack" nominal_start: 4 nominal_finish: 5 due_probability: 0.3 robust_finish: 6.2 }
    activities { id: "b" nominal_start: 6 nominal_finish: 8 }
    activities { id: "fill" nominal_start: 8 nominal_finish: 9 due_probability: 1 robust_finish: 11 }
    activities { id: "c" nominal_start: 9 nominal_finish: 10 })"));
}

TEST(ExplainRules, TellsLinksChangeoversHoldsResourcesAndLagsApart) {
  const v1::Problem problem = Plant();
  const v1::Result result = PlantPlan();
  const Narrator narrator(problem, result);
  std::vector<Reason> reasons;
  std::vector<std::string> words;
  for (const v1::StartRule& rule : result.plan().start_rules()) {
    reasons.push_back(rule.reason());
    words.push_back(DescribeWithReason(narrator, rule));
  }
  EXPECT_THAT(reasons,
              ElementsAre(Rule::REASON_CHANGEOVER, Rule::REASON_LINK, Rule::REASON_CHANGEOVER,
                          Rule::REASON_RESOURCE, Rule::REASON_HOLD, Rule::REASON_IMPLIED,
                          Rule::REASON_HOLD_BACK));
  EXPECT_THAT(
      words,
      ElementsAre("0.5 hours after the project starts, for the changeover of vat",
                  "1 hour after a finishes", "2 hours after pack starts, for the changeover of vat",
                  "pack finishes, to get line", "fill finishes, which ends a hold on vat",
                  "pack finishes", "pack finishes"));
}

TEST(ExplainRules, ALongerWaitThanTheChangeoverProtectsALag) {
  const v1::Problem problem = Plant();
  v1::Result result = PlantPlan();
  result.mutable_plan()->mutable_start_rules(2)->set_delay(2.5);
  EXPECT_EQ(Completed(problem, result).plan().start_rules(2).reason(), Rule::REASON_HOLD_BACK);
}

TEST(ExplainRules, TheRuleOfAnEdgeThatOthersImplyIsStillForItsResource) {
  v1::Problem problem = Plant();
  (*problem.mutable_activities(4)->mutable_demands())["line"] = 1;
  const v1::Result result = PlantPlan();
  EXPECT_EQ(Completed(problem, result).plan().start_rules(5).reason(), Rule::REASON_RESOURCE);
}

TEST(ExplainRules, ADateCanBeTheEndOfAChangeoverThatIsUnderWay) {
  v1::Problem problem = Plant();
  problem.set_now(5);
  for (const auto& [i, start, finish] : {std::tuple(0, 0.5, 3), std::tuple(1, 4.0, 5)}) {
    problem.mutable_activities(i)->set_actual_start(start);
    problem.mutable_activities(i)->set_actual_finish(finish);
  }
  problem.mutable_activities(0)->set_actual_mode("fast");
  v1::Result result = PlantPlan();
  v1::StartRule& rule = *result.mutable_plan()->mutable_start_rules(2);
  rule = Parse<v1::StartRule>("activity: 'b' kind: KIND_AFTER_START delay: 6");
  EXPECT_EQ(Completed(problem, result).plan().start_rules(2).reason(), Rule::REASON_CHANGEOVER);
  rule.set_delay(6.5);
  EXPECT_EQ(Completed(problem, result).plan().start_rules(2).reason(), Rule::REASON_HOLD_BACK);
}

TEST(MachineListCsv, GivesEachResourcesWorkInOrderWithChangeoversAndReleases) {
  EXPECT_THAT(ToCsv(MachineListSheet(Plant(), PlantPlan())),
              AllOf(HasSubstr(R"("vat","",1,"a","","fast","fruit",1,0.5,0.5,3,4,)"),
                    HasSubstr(R"("vat","",2,"b","","","plain",1,2,6,8,9,)"),
                    HasSubstr(R"("vat","",3,"c","","","plain",1,0,9,10,10,)"),
                    HasSubstr(R"("line","",1,"pack","","","",1,0,4,5,5,6.2,4.5,0.3000,)"),
                    Not(HasSubstr("money"))));
}

TEST(Modes, ShowWhereverDemandsDo) {
  EXPECT_THAT(ToCsv(ScheduleSheet(Plant(), PlantPlan())),
              testing::ContainsRegex("\"money=40; vat=1\",[^\n]*,\"fast\","));
  EXPECT_THAT(HtmlReport(Plant(), PlantPlan()),
              AllOf(HasSubstr("<b>on vat</b>"), HasSubstr("money: 40 of 50")));
}

TEST(Modes, AreToldByTheirMachinesWhateverTheirIds) {
  v1::Problem problem = Plant();
  const v1::Result result;
  EXPECT_EQ(Narrator(problem, result).InMode("a", "fast"), "on vat");
  (*problem.mutable_activities(0)->mutable_modes(0)->mutable_demands())["vat"] = 1;
  EXPECT_EQ(Narrator(problem, result).InMode("a", "fast"), "in mode fast");
}

TEST(MachineChart, DrawsChangeoversAndHoldsToScale) {
  // The axis runs to 12 hours.
  EXPECT_THAT(HtmlReport(Plant(), PlantPlan()),
              AllOf(HasSubstr(R"(class="changeover" style="left:33.33%;width:16.67%")"),
                    HasSubstr(R"(class="hold c0" style="left:25.00%;width:8.33%")")));
}

TEST(LateOrders, ComeRightAfterTheAnswer) {
  EXPECT_THAT(
      FlatSummary(Plant(), PlantPlan()),
      AllOf(HasSubstr("at least 90%. 1 of 2 due dates cannot be promised at 90%. The "
                      "expected tardiness is 0.75 hours in all. A plan can minimise lateness"),
            HasSubstr("30% pack: due within 4.5 hours, can be promised within 6.2 hours"),
            Not(HasSubstr("fill: due"))));
  EXPECT_THAT(
      HtmlReport(Plant(), PlantPlan()),
      testing::ContainsRegex("<main><section[^>]*><h2>Due dates.*<tbody><tr class=\"alarming"
                             "\"><td>pack</td><td>4.5</td><td>30%</td>"));
}

TEST(Quality, TheMakespansBoundSaysNothingOfTardiness) {
  v1::Result result = PlantPlan();
  EXPECT_THAT(FlatSummary(Plant(), result),
              AllOf(HasSubstr("No plan can promise"), HasSubstr("nothing left to gain")));
  result.mutable_options()->set_objective(v1::OBJECTIVE_TARDINESS);
  for (const std::string& text : {FlatSummary(Plant(), result), HtmlReport(Plant(), result)}) {
    EXPECT_THAT(text, AllOf(Not(HasSubstr("No plan can")), Not(HasSubstr("left to gain")),
                            HasSubstr("Less may be possible")));
  }
}

TEST(Quality, ASearchThatHadNothingLeftToGainClaimsNoGain) {
  v1::Result result = PlantPlan();
  result.set_lower_bound(9);
  EXPECT_THAT(FlatSummary(Plant(), result), Not(HasSubstr("at most")));
  result.mutable_search()->set_stop_reason(v1::STOP_REASON_TIME_LIMIT);
  EXPECT_THAT(FlatSummary(Plant(), result), HasSubstr("at most 3 hours is left to gain"));
}

TEST(Quality, APlanWithNothingToChooseClaimsNoGain) {
  EXPECT_THAT(FlatSummary(v1::Problem(), Planned("robust_makespan: 10 lower_bound: 7")),
              AllOf(HasSubstr("nothing to choose"), Not(HasSubstr("to gain"))));
  EXPECT_THAT(FlatSummary(v1::Problem(), Planned("robust_makespan: 10 plan { turns: 'a' }")),
              Not(HasSubstr("nothing to choose")));
}

TEST(Dispatch, IsNotDescribedAsAnOrderThatKeepsCapacity) {
  v1::Result result = PlantPlan();
  for (const char* id : {"c", "a", "pack", "b", "fill"}) result.mutable_plan()->add_priorities(id);
  EXPECT_THAT(FlatSummary(Plant(), result), HasSubstr("This plan is a list of priorities."));
  EXPECT_THAT(HtmlReport(Plant(), result), AllOf(HasSubstr("<li>c</li><li>a</li><li>pack</li>"),
                                                 Not(HasSubstr("keep every resource within"))));
  EXPECT_THAT(ToCsv(ScheduleSheet(Plant(), result)), HasSubstr(",\"fast\",2,"));
}

// The crew falls to one at time 2, so `b` pauses until `a` is done.
v1::Problem NightShift() {
  return Parse<v1::Problem>(R"(
    resources { id: "crew" capacity: 2 availability { start: 2 capacity: 1 } }
    resources { id: "saw" capacity: 1 default_changeover: 1 initial_family: "oak" }
    activities { id: "a" duration { fixed: 4 } demands { key: "crew" value: 1 } }
    activities { id: "b" family: "ash" demands { key: "crew" value: 1 }
                 modes { id: "saw" demands { key: "saw" value: 1 } duration { uniform { min: 1 max: 4 } } } })");
}

v1::Result NightShiftPlan() {
  return Completed(NightShift(), Planned(R"(
    robust_makespan: 8 nominal_makespan: 6
    plain_rule { name: "most work remaining" robust_makespan: 9 }
    plan { priorities: "a" priorities: "b" choices {} start_rules { activity: "a" kind: KIND_CHOSEN } }
    activities { id: "a" nominal_finish: 4 }
    activities { id: "b" mode: "saw" nominal_changeover_start: 0.5 nominal_start: 1.5 nominal_finish: 6
                 nominal_pauses { start: 2 end: 4 } })"));
}

TEST(PlanThatChooses, IsToldWithItsNominalModesBesideThePlainRule) {
  EXPECT_THAT(
      FlatSummary(NightShift(), NightShiftPlan()),
      AllOf(HasSubstr("with a chance of at least 90%"), HasSubstr("chooses as work goes on"),
            HasSubstr("The best plain rule, most work remaining, would finish within 9."),
            Not(HasSubstr("cannot describe"))));
  EXPECT_THAT(ToCsv(MachineListSheet(NightShift(), NightShiftPlan())),
              AllOf(HasSubstr(R"("saw","",1,"b","","saw","ash",1,1,1.5,6,)"),
                    Not(HasSubstr("cannot describe"))));
}

TEST(CapacityThatVaries, IsDrawnWithTheUnitsThatPausedWorkGivesUp) {
  const v1::Problem problem = NightShift();
  const v1::Result result = NightShiftPlan();
  const v1::ResourceForecast& crew = result.resources(0);
  const auto level = [](double time, int units) {
    return AllOf(testing::Property(&v1::ResourceForecast::Level::time, time),
                 testing::Property(&v1::ResourceForecast::Level::units, units));
  };
  EXPECT_THAT(crew.load(), ElementsAre(level(0, 1), level(1.5, 2), level(2, 1), level(6, 0)));
  EXPECT_THAT(crew.capacity(), ElementsAre(level(0, 2), level(2, 1)));
  EXPECT_DOUBLE_EQ(crew.utilisation(), 6.5 / 8);
  EXPECT_THAT(HtmlReport(problem, result),
              AllOf(HasSubstr("Capacity of crew"), HasSubstr("Paused for lack of units")));
}

}  // namespace
}  // namespace ballast::report
