// What a plan remembers, and re-plans that a shop can live with.

#include <gmock/gmock.h>

#include <map>
#include <string>
#include <vector>

#include "ballast/errors.h"
#include "tests/core/api/requests.h"
#include "tests/core/properties/properties.h"
#include "tests/support/factory_problem.h"

namespace ballast {
namespace {

using testing::HasSubstr;

v1::Result Replanned(const v1::Problem& problem, const v1::Result& earlier,
                     const std::string& json = "{}") {
  v1::SolveOptions options = QuickOptions(json);
  *options.mutable_start_from() = earlier.plan();
  return Solve(problem, options).value();
}

constexpr const char* kOneMachine = R"({"resources": [{"id": "m", "capacity": 1}], "activities": [
    {"id": "a", "duration": {"fixed": 10}, "demands": {"m": 1}, "due": 10},
    {"id": "b", "duration": {"fixed": 10}, "demands": {"m": 1}, "due": 25}]})";

v1::Problem WithRush() {
  auto problem = Parsed<v1::Problem>(kOneMachine);
  *problem.add_activities() = Parsed<v1::Activity>(
      R"({"id": "rush", "duration": {"fixed": 8}, "demands": {"m": 1}, "due": 18, "weight": 9})");
  return problem;
}

TEST(Goal, StandsInForTheOptionsThatAreUnset) {
  const v1::Result first =
      Solved(kOneMachine,
             R"({"objective": "TARDINESS", "policy": "DISPATCH", "risk": 0.2, "lagRisk": 0.05})");
  const std::string goal =
      "objective: OBJECTIVE_TARDINESS policy: POLICY_DISPATCH risk: 0.2 lag_risk: 0.05";
  EXPECT_EQ(first.plan().goal().ShortDebugString(), goal);
  EXPECT_EQ(Replanned(WithRush(), first).plan().goal().ShortDebugString(), goal);
  EXPECT_EQ(Evaluated(kOneMachine, first.plan()).plan().goal().ShortDebugString(), goal);
  EXPECT_EQ(Replanned(WithRush(), first, R"({"objective": "MAKESPAN"})").options().objective(),
            v1::OBJECTIVE_MAKESPAN);

  v1::ConsultPlanRequest request;
  *request.mutable_problem() = WithRush();
  *request.mutable_plan() = first.plan();
  request.set_include_forecast(true);
  const v1::ConsultPlanResponse answer = ConsultPlan(request).value();
  EXPECT_EQ(answer.revised_plan().goal().ShortDebugString(), goal);
  EXPECT_EQ(answer.forecast().expected_tardiness(), 3);
}

TEST(Changes, QuoteNewWorkAndNameThePromisesThatItBreaks) {
  const v1::Result result =
      Replanned(WithRush(), Solved(kOneMachine, R"({"objective": "TARDINESS"})"));
  const v1::Comparison& changes = result.changes();
  ASSERT_EQ(changes.activities_size(), 2);
  EXPECT_EQ(changes.activities(0).id(), "b");
  EXPECT_TRUE(changes.activities(0).promise_broken());
  EXPECT_EQ(changes.activities(0).robust_finish(), 28);
  EXPECT_EQ(changes.activities(1).id(), "rush");
  EXPECT_FALSE(changes.activities(1).finish().has_before());
  EXPECT_EQ(changes.activities(1).robust_finish(), 18);
  EXPECT_EQ(changes.reordered_size(), 0);
}

TEST(Freeze, PutsNewWorkAfterWhatWasToStartBeforeItsEnd) {
  const v1::Result first = Solved(kOneMachine, R"({"objective": "TARDINESS"})");
  EXPECT_EQ(Replanned(WithRush(), first, R"({"freezeUntil": 10})").activities(2).nominal_start(),
            10);
  EXPECT_EQ(Replanned(WithRush(), first, R"({"freezeUntil": 11})").activities(2).nominal_start(),
            20);
}

bool SaysThawed(const auto& answer) {
  return std::ranges::count(answer.findings(), v1::Finding::CODE_THAWED, &v1::Finding::code) > 0;
}

TEST(Freeze, OutlastsRevisionsButNotTheNextReplan) {
  const v1::Problem problem = Parsed<v1::Problem>(kOneMachine);
  const v1::Result frozen = Replanned(problem, Solved(kOneMachine, R"({"objective": "TARDINESS"})"),
                                      R"({"freezeUntil": 11})");
  v1::Problem later = WithRush();
  v1::Plan plan = EvaluatePlan(problem, frozen.plan(), QuickOptions()).value().plan();
  for (const char* spare : {"m2", "m3"}) {
    *later.add_resources() =
        Parsed<v1::Resource>(absl::StrCat(R"({"id": ")", spare, R"(", "down": true})"));
    const v1::ConsultPlanResponse answer = Consulted(later, plan);
    plan = answer.revised_plan();
    EXPECT_EQ(plan.baseline().activities().at(2).nominal_start(), 20);
    EXPECT_FALSE(SaysThawed(answer));
  }
  EXPECT_EQ(Replanned(WithRush(), frozen).activities(2).nominal_start(), 10);
}

TEST(Freeze, EndsWithAWarningWhereItCannotBeKept) {
  auto problem = Parsed<v1::Problem>(R"({
      "resources": [{"id": "m1", "capacity": 1}, {"id": "m2", "capacity": 1}],
      "activities": [{"id": "a", "modes": [{"id": "1", "duration": {"fixed": 2}, "demands": {"m1": 1}},
                                           {"id": "2", "duration": {"fixed": 9}, "demands": {"m2": 1}}]},
                     {"id": "b", "duration": {"fixed": 2}, "earliestStart": 2, "demands": {"m1": 1}}]})");
  const v1::Result first = Solve(problem, QuickOptions()).value();
  const v1::Result frozen = Replanned(problem, first, R"({"freezeUntil": 5})");
  EXPECT_FALSE(SaysThawed(frozen));

  v1::Problem relinked = problem;
  *relinked.add_links() = Parsed<v1::Link>(R"({"predecessor": "b", "successor": "a"})");
  const v1::ConsultPlanResponse answer = Consulted(relinked, frozen.plan());
  EXPECT_TRUE(answer.has_revised_plan() && SaysThawed(answer)) << answer.DebugString();

  problem.mutable_activities()->RemoveLast();
  problem.mutable_resources(0)->set_down(true);
  const v1::Result moved = Replanned(problem, first, R"({"freezeUntil": 5})");
  EXPECT_EQ(moved.activities(0).mode(), "2");
  EXPECT_TRUE(SaysThawed(moved));
}

TEST(Freeze, SaysWhenItIsWhatRulesOutAPlan) {
  v1::Problem problem = WithRush();
  problem.mutable_activities(2)->set_latest_finish(8);
  const v1::Result result = Replanned(problem, Solved(kOneMachine), R"({"freezeUntil": 11})");
  EXPECT_THAT(result.conflict().description(), HasSubstr("A shorter freeze"));
  EXPECT_EQ(result.conflict().links_size(), 0);
}

TEST(Freeze, NeedsATimetable) {
  v1::SolveOptions options = QuickOptions(
      R"({"freezeUntil": 5, "startFrom": {"edges": [{"predecessor": "a", "successor": "b"}]}})");
  EXPECT_THAT(ErrorsOf(Solve(WithRush(), options).status()).at(0).description(),
              HasSubstr("an evaluation"));
}

TEST(Freeze, OfWorkOnABrokenMachineHoldsUpNoOther) {
  auto problem = Parsed<v1::Problem>(R"({"calendars": [{"id": "repair"}],
      "resources": [{"id": "m1", "capacity": 1, "calendar": "repair"}, {"id": "m2", "capacity": 1}],
      "activities": [{"id": "a", "duration": {"fixed": 10}, "demands": {"m1": 1}},
                     {"id": "b", "duration": {"fixed": 10}, "earliestStart": 20, "due": 30,
                      "modes": [{"id": "1", "demands": {"m1": 1}}, {"id": "2", "demands": {"m2": 1}}]}]})");
  const v1::Result first = Solve(problem, QuickOptions(R"({"objective": "TARDINESS"})")).value();
  problem.mutable_calendars(0)->add_breaks()->set_end(500);
  const v1::Result result = Replanned(problem, first, R"({"freezeUntil": 5})");
  EXPECT_EQ(result.activities(0).nominal_start(), 500);
  EXPECT_EQ(result.activities(1).nominal_start(), 20);
}

// By machine, the work that starts on it before `until` in `earlier`, or else as much in `result`.
std::map<std::string, std::vector<std::string>> FrontsOf(const v1::Result& result,
                                                         const v1::Result& earlier, double until) {
  std::map<std::string, std::vector<std::string>> fronts;
  for (int r = 0; r < earlier.resources_size(); ++r) {
    const auto& planned = earlier.resources(r).sequence();
    for (int k = 0;
         earlier.resources(r).machine() && k < planned.size() && planned[k].start() < until; ++k) {
      const auto& sequence = result.resources(r).sequence();
      fronts[earlier.resources(r).id()].push_back(k < sequence.size() ? sequence[k].activity()
                                                                      : "");
    }
  }
  return fronts;
}

TEST(Freeze, KeepsAFactorysMachinesAndSequencesInAPlanThatStandsByItself) {
  for (int seed = 0; seed < Scaled(4); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    v1::Problem problem = FactoryProblem(25, /*is_crewed=*/seed % 2 == 0, random);
    v1::SolveOptions options =
        QuickOptions(R"({"iterations": 20, "risk": 0.3, "objective": "TARDINESS"})");
    options.set_policy(seed % 4 < 2 ? v1::POLICY_ORDER : v1::POLICY_DISPATCH);
    const v1::Result first = Solve(problem, options).value();
    AddRushOrder(problem, random);
    const v1::Result result =
        Replanned(problem, first, R"({"iterations": 20, "freezeUntil": 480})");
    ASSERT_TRUE(result.has_plan()) << result.conflict().description();
    EXPECT_EQ(FrontsOf(result, first, 480), FrontsOf(first, first, 480));
    EXPECT_TRUE(result.has_plain_rule()) << "The frozen holds do not rule out choosing live.";

    const v1::Result again = EvaluatePlan(problem, result.plan(), QuickOptions()).value();
    ASSERT_TRUE(again.has_plan()) << again.conflict().description();
    EXPECT_EQ(FrontsOf(again, first, 480), FrontsOf(first, first, 480));
    EXPECT_NEAR(again.nominal_makespan(), result.nominal_makespan(), 1e-3);
  }
}

TEST(Replan, LeavesWorkWhereItWasIfMovingItGainsLittle) {
  const auto with_twin = [](double time) {
    return Parsed<v1::Problem>(
        absl::StrCat(R"({"resources": [{"id": "m1", "capacity": 1}, {"id": "m2", "capacity": 1}],
        "activities": [{"id": "a", "modes": [{"id": "1", "duration": {"fixed": 1000}, "demands": {"m1": 1}},
                                             {"id": "2", "duration": {"fixed": )",
                     time, R"(}, "demands": {"m2": 1}}]}]})"));
  };
  const v1::Result first = Solve(with_twin(2000), QuickOptions()).value();
  EXPECT_EQ(Replanned(with_twin(999), first).activities(0).mode(), "1");
  EXPECT_EQ(Replanned(with_twin(990), first).activities(0).mode(), "2");
}

}  // namespace
}  // namespace ballast
