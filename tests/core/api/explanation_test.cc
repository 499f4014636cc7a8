// What a result says beside its dates: resources, reasons, levelling and findings.

#include <gmock/gmock.h>

#include <string>

#include "ballast/errors.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// Each "b < a: REASON_RESOURCE vat" whose reason is not a link.
std::vector<std::string> ReasonsIn(const v1::Result& result) {
  std::vector<std::string> reasons;
  for (const v1::StartRule& rule : result.plan().start_rules()) {
    if (rule.reason() == v1::StartRule::REASON_LINK ||
        rule.reason() == v1::StartRule::REASON_IMPLIED)
      continue;
    reasons.push_back(rule.reference() + " < " + rule.activity() + ": " +
                      v1::StartRule::Reason_Name(rule.reason()) + " " + rule.resource());
  }
  return reasons;
}

constexpr const char* kPaintShop = R"({
  "resources": [{"id": "crew", "capacity": 5, "name": "Painters"},
                {"id": "booth", "capacity": 1, "defaultChangeover": 2, "initialFamily": "white"}],
  "activities": [
    {"id": "a", "duration": {"fixed": 3}, "family": "white", "demands": {"crew": 1, "booth": 1}},
    {"id": "b", "duration": {"fixed": 3}, "family": "white", "demands": {"crew": 1, "booth": 1}, "earliestStart": 1},
    {"id": "c", "duration": {"fixed": 2}, "family": "black", "demands": {"crew": 4, "booth": 1}}]})";

TEST(Explanation, GivesEachResourcesSequenceLoadAndChangeovers) {
  const v1::Result result = Solved(kPaintShop);
  const v1::ResourceForecast& crew = result.resources(0);
  const v1::ResourceForecast& booth = result.resources(1);
  EXPECT_EQ(crew.name(), "Painters");
  EXPECT_FALSE(crew.machine());
  EXPECT_DOUBLE_EQ(crew.utilisation(), 14.0 / 50);
  std::string load;
  for (const auto& level : crew.load()) load += level.ShortDebugString() + "; ";
  EXPECT_EQ(load, "units: 1; time: 6; time: 8 units: 4; time: 10; ");
  EXPECT_TRUE(booth.machine());
  EXPECT_EQ(booth.changeover_time(), 2);
  ASSERT_EQ(booth.sequence_size(), 3);
  EXPECT_EQ(
      booth.sequence(2).ShortDebugString(),
      R"(activity: "c" units: 1 start: 8 release: 10 changeover { resource: "booth" activity: "c" )"
      R"(from: "white" to: "black" start: 6 end: 8 time: 2 previous: "b" })");
}

TEST(Explanation, AMachineIsNeitherBusyNorIdleInItsTimeOff) {
  const v1::Result result = Solved(R"({
      "calendars": [{"id": "repair", "breaks": [{"start": 1, "end": 91}]}],
      "resources": [{"id": "lathe", "capacity": 1, "calendar": "repair"}],
      "activities": [{"id": "turn", "duration": {"fixed": 2}, "demands": {"lathe": 1}},
                     {"id": "cure", "duration": {"fixed": 100}}]})");
  EXPECT_DOUBLE_EQ(result.resources(0).utilisation(), 2.0 / 10);
}

TEST(Explanation, WorkThatComesOffABreakWaitsForItsUnitsFromTheFirst) {
  const v1::Result result =
      Solved(R"({"now": 2, "calendars": [{"id": "c", "breaks": [{"start": 1, "end": 4}]}],
      "resources": [{"id": "hand", "capacity": 1, "availability": [{"start": 50, "capacity": 2}]}],
      "activities": [
        {"id": "a", "calendar": "c", "demands": {"hand": 1}, "duration": {"uniform": {"min": 2, "max": 6}}, "actualStart": 0},
        {"id": "b", "demands": {"hand": 1}, "duration": {"fixed": 5}, "actualStart": 1}]})");
  ASSERT_EQ(result.activities(0).nominal_pauses_size(), 1);
  EXPECT_EQ(result.activities(0).nominal_pauses(0).start(), 4);
}

TEST(Explanation, BlamesTheMachineThatIsFullAndNotTheCrewThatIsIdle) {
  EXPECT_THAT(ReasonsIn(Solved(kPaintShop)),
              ElementsAre("a < b: REASON_RESOURCE booth", "b < c: REASON_CHANGEOVER booth"));
}

constexpr const char* kWalls = R"({
  "resources": [{"id": "idle", "capacity": 9}, {"id": "masons", "capacity": 10, "unitScale": 10}],
  "activities": [{"id": "a", "duration": {"fixed": 4}, "demands": {"masons": 10, "idle": 1}},
                 {"id": "b", "duration": {"fixed": 4}, "demands": {"masons": 10, "idle": 1}},
                 {"id": "c", "duration": {"fixed": 4}, "demands": {"masons": 10, "idle": 1}}]})";

TEST(Levelling, IsStudiedOnRequestInPeoplesOwnUnits) {
  EXPECT_FALSE(Solved(kWalls).has_levelling());
  EXPECT_EQ(
      Solved(kWalls, R"({"studyLevelling": true})").levelling().ShortDebugString(),
      R"(cost { makespan: 8 } bottlenecks { resource: "masons" one_more_unit { makespan: 4 } })");
}

TEST(Levelling, CountsChangeoversButGivesTheirMachineNoSecondUnit) {
  EXPECT_EQ(Solved(kPaintShop, R"({"studyLevelling": true})").levelling().ShortDebugString(),
            R"(cost { makespan: 6 } bottlenecks { resource: "booth" })");
}

TEST(DueDates, BeforeTheStartCountInFull) {
  for (const std::string calendar : {"", "days"}) {
    for (const std::string policy : {"unspecified", "dispatch"}) {
      auto problem = Parsed<v1::Problem>(R"({"startDate": "2027-03-01", "timeUnit": "hours",
        "calendars": [{"id": "days", "week": [{"days": [1, 2], "hours": ["00:00-12:00"]}]}],
        "resources": [{"id": "saw", "capacity": 1}],
        "activities": [
          {"id": "long", "duration": {"uniform": {"min": 5, "max": 7}}, "demands": {"saw": 1},
           "due": -100},
          {"id": "short", "duration": {"fixed": 1}, "demands": {"saw": 1}, "due": -2},
          {"id": "mark", "due": -1}]})");
      problem.mutable_resources(0)->set_calendar(calendar);
      const v1::Result result =
          Solve(problem, QuickOptions(R"({"objective": "tardiness", "policy": ")" + policy + "\"}"))
              .value();
      // Both are late in any order, so the short one goes first.
      EXPECT_NEAR(result.expected_tardiness(), (7 + 100) + (1 + 2) + 1, 0.05) << calendar << policy;
      for (const v1::ActivityForecast& activity : result.activities())
        EXPECT_TRUE(activity.has_due_probability() && activity.due_probability() == 0);
    }
  }
}

TEST(DueDates, OfASyntheticMilestoneAreRememberedByThePlan) {
  const auto problem = Parsed<v1::Problem>(R"json({"activities": [
    {"id": "a", "duration": {"fixed": 1}},
    {"id": "YARD (finish)", "due": 5, "imported": {"synthetic": true}}]})json");
  v1::SolveOptions options = QuickOptions();
  *options.mutable_start_from() = Solve(problem, options).value().plan();
  EXPECT_THAT(Solve(problem, options).value().changes().activities(), testing::IsEmpty());
}

TEST(Wording, GivesAmountsInPeoplesOwnUnits) {
  auto problem = Parsed<v1::Problem>(kWalls);
  problem.mutable_resources(1)->set_capacity(5);
  const v1::Conflict conflict = Solve(problem).value().conflict();
  EXPECT_THAT(conflict.description(), AllOf(HasSubstr("0.5"), Not(HasSubstr("10"))));
  EXPECT_EQ(conflict.remedies(0).description(), R"(Raise the capacity of "masons" by 0.5, to 1.)");
  EXPECT_EQ(conflict.remedies(0).value(), 10);
}

TEST(Wording, RoundsARemedyTheWayThatRelaxes) {
  const std::string late =
      R"("timeUnit": "hours", "activities": [{"id": "a", "duration": {"fixed": 1.00000123}, "latestFinish": 1}]})";
  EXPECT_THAT(Solved("{" + late).conflict().remedies(0).description(), HasSubstr("to 1.00001."));
  EXPECT_THAT(
      Solved(R"({"startDate": "2027-03-01T07:00", )" + late).conflict().remedies(0).description(),
      HasSubstr("to 2027-03-01 08:00:01."));
}

TEST(Findings, OfAFileTravelWithItsProblemIntoTheResult) {
  v1::ImportProblemRequest request;
  request.set_content("Start,2027-03-01\nID,Duration (days),Predecessors\na,2,\nb,,a\n");
  request.set_allow_unmatched(true);
  request.set_risks("Risk,Probability,Activities,Min,Likely,Max\nrain,10%,a;zz,1,2,3\n");
  const v1::Result result = Solve(ImportProblem(request).value().problem(), QuickOptions()).value();
  std::vector<std::string> found;
  for (v1::Finding finding : result.findings()) {
    finding.clear_description();
    found.push_back(finding.ShortDebugString());
  }
  EXPECT_THAT(
      found,
      testing::IsSupersetOf(
          {R"(field: "content" severity: SEVERITY_WARNING code: CODE_ASSUMED cures { option: "setting_rows" value: "Working week=Mon-Fri" })",
           R"(field: "content" severity: SEVERITY_NOTE code: CODE_ASSUMED rows: 4)",
           R"(field: "risks" severity: SEVERITY_WARNING code: CODE_NO_MATCH rows: 2)"}));
  EXPECT_THAT(result.warnings(), Contains(HasSubstr("In the file, with no working week")));
}

TEST(Findings, StandBehindAnError) {
  const auto errors =
      ErrorsOf(Solve(Parsed<v1::Problem>(
                         R"({"activities": [{"id": "a", "due": -1e99, "demands": {"x": 1}}]})"))
                   .status());
  ASSERT_EQ(errors.size(), 2);
  EXPECT_EQ(errors[1].field(), "activities[0].due");
  EXPECT_THAT(errors[1].activities(), ElementsAre("a"));

  v1::ImportProblemRequest request;
  request.set_content("ID,Duration,Resources\na,2,crew:2\n");
  const v1::Finding error = ErrorsOf(ImportProblem(request).status()).at(0);
  EXPECT_EQ(error.field(), "content");
  EXPECT_THAT(error.rows(), ElementsAre(1));
  EXPECT_EQ(error.cures(0).ShortDebugString(), R"(option: "capacities" key: "crew" value: "2")");
}

TEST(Labels, ChangeNothing) {
  auto request = Parsed<v1::RenderReportRequest>(
      R"({"problem": {"activities": [{"id": "a", "duration": {"fixed": 5}, "due": 1}]}})");
  const auto report = [&] {
    *request.mutable_result() = Solve(request.problem(), QuickOptions()).value();
    request.mutable_result()->clear_search();
    return RenderReport(request).value().content();
  };
  const std::string plain = report();
  for (const char* key :
       {"synthetic", "wbs", "actual_start", "actual_finish", "share_left", "calendar"})
    (*request.mutable_problem()->mutable_activities(0)->mutable_labels())[key] = "true";
  EXPECT_EQ(report(), plain);
}

TEST(RenderReport, GivesAResultOfAnEarlierReleaseTheSameMachineList) {
  v1::RenderReportRequest request;
  *request.mutable_problem() = Parsed<v1::Problem>(kPaintShop);
  *request.mutable_result() = Solved(kPaintShop);
  request.set_format(v1::RenderReportRequest::FORMAT_MACHINE_LIST);
  const std::string list = RenderReport(request).value().content();
  EXPECT_THAT(list, HasSubstr(R"("booth","",3,"c","","","black",1,2,8,10,10,)"));
  request.mutable_result()->clear_resources();
  request.mutable_result()->mutable_plan()->clear_goal();
  EXPECT_EQ(RenderReport(request).value().content(), list);
}

TEST(RenderReport, RefusesAResultThatIsNotTheProblems) {
  v1::RenderReportRequest request;
  *request.mutable_problem() = Parsed<v1::Problem>(kPaintShop);
  *request.mutable_result() = Solved(kPaintShop);
  request.mutable_result()->mutable_activities(1)->mutable_finish()->set_p90(std::nan(""));
  EXPECT_EQ(ErrorsOf(RenderReport(request).status()).at(0).field(),
            "result.activities[1].finish.p90");
  *request.mutable_result() = Solved(kPaintShop);
  request.mutable_result()->mutable_activities()->RemoveLast();
  EXPECT_EQ(ErrorsOf(RenderReport(request).status()).at(0).field(), "result.activities");
}

}  // namespace
}  // namespace ballast
