#include <stop_token>

#include "absl/strings/str_cat.h"
#include "core/api/result_conversion.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::Ge;
using testing::IsEmpty;
using testing::Le;

// A bound on `quantile`: never below it, and above it by no more than the sampling margin.
auto IsJustAbove(double quantile) { return AllOf(Ge(quantile - 1e-4), Le(1.005 * quantile)); }

std::string TwoInSeries(const std::string& more) {
  return absl::StrCat(R"({
    "activities": [{"id": "a", "duration": {"normal": {"mean": 100, "stddev": 10}}, "due": 110},
                   {"id": "b", "duration": {"normal": {"mean": 100, "stddev": 10}}}],
    "links": [{"predecessor": "a", "successor": "b"}], )",
                      more, "}");
}

// The sum is normal, with a variance of 200 (1 + correlation), and z is 1.2816 at 90%.
TEST(ClosedForms, IndependentDurationsInSeries) {
  const v1::Result result = Solved(TwoInSeries(R"("deadline": 200)"));
  EXPECT_THAT(result.robust_makespan(), IsJustAbove(218.12));
  EXPECT_EQ(result.nominal_makespan(), 200);
  EXPECT_NEAR(result.makespan().deadline_probability(), 0.5, 0.01);
  EXPECT_NEAR(result.activities(0).due_probability(), 0.8413, 0.01);
  EXPECT_FALSE(result.activities(1).has_due_probability());
  const v1::Bounds& bounds = result.bounds();
  EXPECT_THAT((std::vector{bounds.chernoff(), bounds.sla(), bounds.gnla()}),
              testing::Each(Ge(218.12)));
}

TEST(ClosedForms, CorrelatedDurationsInSeries) {
  const v1::Result result =
      Solved(TwoInSeries(R"("correlations": [{"activities": ["a", "b"], "coefficient": 0.8}])"));
  EXPECT_THAT(result.robust_makespan(), IsJustAbove(224.31));
  const v1::Bounds& bounds = result.bounds();
  EXPECT_GE(bounds.any_correlation(), 224.31);
  EXPECT_FALSE(bounds.has_chernoff() || bounds.has_sla() || bounds.has_gnla());
}

TEST(ClosedForms, ABoundThatNeedsIndependenceGivesWayToTheLeastOther) {
  const v1::Result result =
      Solved(TwoInSeries(R"("correlations": [{"activities": ["a", "b"], "coefficient": 0.8}])"),
             R"({"bound": "gnla"})");
  EXPECT_EQ(result.bound(), v1::BOUND_SIMULATED);
  EXPECT_EQ(result.robust_makespan(), result.bounds().simulated());
}

TEST(ClosedForms, ARiskEventCountsOnlyIfItIsLikelierThanTheRisk) {
  const std::string problem = R"({
    "activities": [{"id": "a", "duration": {"fixed": 10}}],
    "riskEvents": [{"id": "e", "probability": 0.2, "activities": ["a"], "delay": {"fixed": 5}}]})";
  const v1::Result result = Solved(problem);
  EXPECT_NEAR(result.robust_makespan(), 15, 1e-4);
  EXPECT_EQ(result.nominal_makespan(), 10);
  ASSERT_EQ(result.drivers_size(), 1);
  EXPECT_EQ(result.drivers(0).risk_event(), "e");
  EXPECT_NEAR(result.drivers(0).time_saved(), 5, 1e-4);
  EXPECT_NEAR(Solved(problem, R"({"risk": 0.3})").robust_makespan(), 10, 1e-4);
}

TEST(ClosedForms, CriticalityAndTimeSavedOfParallelWork) {
  const v1::Result result = Solved(R"({"activities": [
    {"id": "a", "duration": {"fixed": 7}}, {"id": "b", "duration": {"uniform": {"max": 10}}}]})");
  EXPECT_NEAR(result.activities(0).criticality(), 0.7, 0.02);
  EXPECT_NEAR(result.activities(1).criticality(), 0.3, 0.02);
  ASSERT_EQ(result.drivers_size(), 1);
  EXPECT_EQ(result.drivers(0).activity(), "b");
  EXPECT_NEAR(result.drivers(0).time_saved(), 9 - 7, 0.1);
}

// Two lifts share a crane, and each is followed by other work. With `a` first the finish is
// max(1 + c, 2 + d), and with `b` first it is max(2 + c, 1 + d).
std::string TwoLifts(const std::string& more = R"("name": "")") {
  return absl::StrCat(R"({
    "resources": [{"id": "crane", "capacity": 1}],
    "activities": [
      {"id": "a", "duration": {"fixed": 1}, "demands": {"crane": 1}, "labels": {"wbs": "1.2"}},
      {"id": "b", "duration": {"fixed": 1}, "demands": {"crane": 1}},
      {"id": "c", "duration": {"fixed": 10}}, {"id": "d", "duration": {"fixed": 8}}],
    "links": [{"predecessor": "a", "successor": "c"}, {"predecessor": "b", "successor": "d"}], )",
                      more, "}");
}

TEST(Solving, ARiskEventChangesTheBestOrder) {
  EXPECT_THAT(EdgesOf(Solved(TwoLifts())), ElementsAre("a < b"));
  const v1::Result result = Solved(TwoLifts(R"("riskEvents": [
    {"id": "e", "probability": 0.2, "activities": ["d"], "delay": {"fixed": 5}}])"));
  EXPECT_THAT(EdgesOf(result), ElementsAre("b < a"));
  EXPECT_NEAR(result.robust_makespan(), 14, 1e-4);
}

// A chain of two has a 90% length of 218.1 if independent and 225.6 if fully correlated, so it
// needs the crane before the rival of 222 only in the second case.
TEST(Solving, ACorrelationChangesTheBestOrder) {
  const auto order_at = [](double coefficient) {
    return EdgesOf(Solved(absl::StrCat(R"({
      "resources": [{"id": "crane", "capacity": 1}],
      "activities": [{"id": "a", "duration": {"fixed": 10}, "demands": {"crane": 1}},
                     {"id": "a1", "duration": {"normal": {"mean": 100, "stddev": 10}}},
                     {"id": "a2", "duration": {"normal": {"mean": 100, "stddev": 10}}},
                     {"id": "b", "duration": {"fixed": 10}, "demands": {"crane": 1}},
                     {"id": "b1", "duration": {"fixed": 222}}],
      "links": [{"predecessor": "a", "successor": "a1"}, {"predecessor": "a1", "successor": "a2"},
                {"predecessor": "b", "successor": "b1"}],
      "correlations": [{"activities": ["a1", "a2"], "coefficient": )",
                                       coefficient, "}]}")));
  };
  EXPECT_THAT(order_at(0), ElementsAre("b < a"));
  EXPECT_THAT(order_at(1), ElementsAre("a < b"));
}

TEST(Solving, ReturnsLabelsAndTheOptionsInForce) {
  const v1::Result result = Solve(Parsed<v1::Problem>(TwoLifts())).value();
  EXPECT_EQ(result.activities(0).labels().at("wbs"), "1.2");
  EXPECT_EQ(result.options().risk(), 0.1);
  EXPECT_EQ(result.options().lag_risk(), 0.1);
  EXPECT_TRUE(result.options().has_seed());
}

TEST(Solving, RepeatsTheNamesAndTheUnitThatAReaderNeeds) {
  const v1::Result result =
      Solved(R"({"timeUnit": "days", "activities": [{"id": "a", "name": "Dig"}]})");
  EXPECT_EQ(result.time_unit(), "days");
  EXPECT_EQ(result.activities(0).id(), "a");
  EXPECT_EQ(result.activities(0).name(), "Dig");
}

TEST(Solving, ReportsProgressAndAnswersACancelWithAPlan) {
  std::stop_source stop;
  std::vector<v1::Progress::Phase> phases;
  const auto on_progress = [&](const v1::Progress& progress) {
    if (phases.empty() || phases.back() != progress.phase()) phases.push_back(progress.phase());
    if (progress.has_robust_makespan()) stop.request_stop();
  };
  const v1::Result result =
      Solve(Parsed<v1::Problem>(TwoLifts()), {}, {on_progress}, stop.get_token()).value();
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_FOUND);
  EXPECT_THAT(phases, ElementsAre(v1::Progress::PHASE_FINDING_PLAN, v1::Progress::PHASE_IMPROVING,
                                  v1::Progress::PHASE_CERTIFYING));
}

TEST(Solving, WarnsIfThePlanToStartFromIsOfAnotherProblem) {
  const auto from = [](const char* first) {
    return Solved(TwoLifts(), absl::StrCat(R"({"startFrom": {"edges": [{"predecessor": ")", first,
                                           R"(", "successor": "b"}]}})"));
  };
  EXPECT_THAT(from("a").warnings(), IsEmpty());
  EXPECT_THAT(from("x").warnings(), ElementsAre(testing::HasSubstr("orders none of")));
}

TEST(Solving, WarnsIfTheBoundAskedForCannotBeGiven) {
  const auto with = [](const char* more) {
    return Solved(absl::StrCat(R"({"activities": [
        {"id": "a", "duration": {"normal": {"mean": 9, "stddev": 1}}},
        {"id": "b", "duration": {"normal": {"mean": 9, "stddev": 1}}}])",
                               more, "}"),
                  R"({"bound": "chernoff"})");
  };
  EXPECT_THAT(with("").warnings(), IsEmpty());
  const v1::Result result =
      with(R"(, "correlations": [{"activities": ["a", "b"], "coefficient": 0.5}])");
  EXPECT_NE(result.bound(), v1::BOUND_CHERNOFF);
  EXPECT_THAT(result.warnings(),
              ElementsAre(testing::StartsWith("The bound asked for cannot be given")));
}

TEST(Solving, AnEmptyProjectEndsAtTimeZero) {
  const v1::Result result = Solved("{}");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_FOUND);
  EXPECT_EQ(result.robust_makespan(), 0);
}

TEST(Solving, ACycleOfLagsOrADemandAboveCapacityIsAConflictAndNoError) {
  const v1::Result cycle = Solved(R"({
    "activities": [{"id": "x"}, {"id": "a", "duration": {"fixed": 1}}, {"id": "b"}],
    "links": [{"predecessor": "a", "successor": "b"},
              {"id": "back", "predecessor": "b", "successor": "a"}]})");
  EXPECT_EQ(cycle.outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(cycle.conflict().activities(), ElementsAre("a", "b"));
  ASSERT_EQ(cycle.conflict().links_size(), 2);
  EXPECT_EQ(cycle.conflict().links(1).id(), "back");

  const v1::Result demand = Solved(R"({"resources": [{"id": "r"}],
    "activities": [{"id": "a", "duration": {"fixed": 1}, "demands": {"r": 1}}]})");
  EXPECT_EQ(demand.outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(demand.conflict().resources(), ElementsAre("r"));
  ASSERT_EQ(demand.conflict().remedies_size(), 1);
  EXPECT_EQ(demand.conflict().remedies(0).description(),
            R"(Raise the capacity of "r" by 1, to 1.)");
}

TEST(Evaluating, KeepsTheCallersOrderAndDerivesItsRules) {
  const v1::Result result =
      Evaluated(TwoLifts(), R"({"edges": [{"predecessor": "b", "successor": "a"}]})");
  EXPECT_THAT(EdgesOf(result), ElementsAre("b < a"));
  EXPECT_EQ(result.plan().start_rules_size(), 3);
  EXPECT_NEAR(result.robust_makespan(), 12, 1e-4);
  EXPECT_FALSE(result.has_search());
}

TEST(Evaluating, KeepsTheCallersRules) {
  v1::Plan plan = Solved(TwoLifts()).plan();
  *plan.add_start_rules() =
      Parsed<v1::StartRule>(R"({"activity": "a", "kind": "after_start", "delay": 5})");
  EXPECT_EQ(Evaluated(TwoLifts(), plan).nominal_makespan(), 16);
}

TEST(Evaluating, NamesTheActivitiesThatCanClash) {
  const v1::Result result = Evaluated(TwoLifts(), "{}");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_REJECTED);
  EXPECT_THAT(result.conflict().activities(), ElementsAre("a", "b"));
  EXPECT_THAT(result.conflict().resources(), ElementsAre("crane"));
  EXPECT_THAT(result.activities(), IsEmpty());
}

TEST(Defaults, TheLagRiskIsTheLesserOfTheRiskAndATenth) {
  const std::string problem = TwoInSeries(R"("name": "")");
  EXPECT_EQ(Solved(problem, R"({"risk": 0.5})").options().lag_risk(), 0.1);
  EXPECT_EQ(Solved(problem, R"({"risk": 0.05})").options().lag_risk(), 0.05);
  EXPECT_EQ(Solved(problem, R"({"lagRisk": 0.5})").options().lag_risk(), 0.5);
}

TEST(Results, ALowerBoundAboveTheMakespanIsNotHidden) {
  Solution solution{.outcome = Solution::Outcome::kPlanFound, .lower_bound = 7};
  solution.assessment.robust_makespan = 5;
  EXPECT_EQ(ToResult(solution, Problem(ProblemData()), {}).lower_bound(), 7);
}

}  // namespace
}  // namespace ballast
