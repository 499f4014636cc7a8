#include "absl/strings/str_cat.h"
#include "tests/core/replan/under_way.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(WorkUnderWay, ThePastStaysAndNothingElseStartsBeforeNow) {
  const std::string problem = AtTen(R"(
      {"id": "done", "duration": {"fixed": 1}, "actualStart": 2, "actualFinish": 6, "due": 5},
      {"id": "running", "duration": {"fixed": 5}, "actualStart": 7, "demands": {"crane": 1}},
      {"id": "waits", "duration": {"fixed": 4}, "demands": {"crane": 1}, "due": 16},
      {"id": "free", "duration": {"fixed": 1}, "earliestStart": 3},
      {"id": "cured", "duration": {"fixed": 1}})",
                                    R"("deadline": 15.5,
      "links": [{"predecessor": "done", "successor": "cured", "minLag": 7}])");
  const v1::Result result = Solved(problem);
  EXPECT_THAT(Starts(result), ElementsAre(2, 7, 12, 10, 13));
  EXPECT_THAT(EdgesOf(result), ElementsAre("running < waits"));
  EXPECT_EQ(result.activities(0).nominal_finish(), 6);
  EXPECT_EQ(result.activities(0).due_probability(), 0);
  EXPECT_EQ(result.activities(2).due_probability(), 1);
  EXPECT_EQ(result.makespan().deadline_probability(), 0);
  EXPECT_NEAR(result.robust_makespan(), 16, 1e-4);
  EXPECT_EQ(result.lag_risk().upper(), 0);
  EXPECT_THAT(result.warnings(), IsEmpty());

  // The rules alone give the same times.
  EXPECT_EQ(Starts(Evaluated(problem, result.plan())), Starts(result));
}

TEST(WorkUnderWay, ARunningDurationIsConditionedOnTheTimeSpent) {
  // After 6, a uniform(2, 16) is a uniform(6, 16).
  const v1::Result result = Solved(
      AtTen(R"({"id": "a", "duration": {"uniform": {"min": 2, "max": 16}}, "actualStart": 4})"));
  EXPECT_NEAR(result.nominal_makespan(), 4 + 11, 1e-6);
  EXPECT_NEAR(result.robust_makespan(), 4 + 15, 0.1);
  EXPECT_NEAR(result.activities(0).finish().p10(), 4 + 7, 0.1);

  // A normal that has reached its mean leaves a half-normal: mean 0.798 s, and 90% within 1.645 s.
  const v1::Result half = Solved(
      AtTen(R"({"id": "a", "duration": {"normal": {"mean": 10, "stddev": 2}}, "actualStart": 0})"));
  EXPECT_NEAR(half.nominal_makespan(), 10 + 2 * 0.7979, 1e-3);
  EXPECT_NEAR(half.robust_makespan(), 10 + 2 * 1.645, 0.1);
}

TEST(WorkUnderWay, RemainingReplacesTheDurationAndCountsFromNow) {
  const v1::Result result = Solved(AtTen(R"({"id": "a", "duration": {"fixed": 1}, "actualStart": 4,
                                             "remaining": {"uniform": {"max": 10}}})"));
  EXPECT_EQ(result.nominal_makespan(), 15);
  EXPECT_NEAR(result.robust_makespan(), 19, 0.1);
}

TEST(WorkUnderWay, RiskEventsTouchNeitherFinishedWorkNorWorkWithRemaining) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "done", "duration": {"fixed": 4}, "actualStart": 0, "actualFinish": 4},
      {"id": "estimated", "duration": {"fixed": 4}, "actualStart": 8, "remaining": {"fixed": 2}},
      {"id": "running", "duration": {"fixed": 4}, "actualStart": 8},
      {"id": "to come", "duration": {"fixed": 4}})",
                                         R"("riskEvents": [
      {"id": "past", "probability": 1, "activities": ["done"], "delay": {"fixed": 50}},
      {"id": "storm", "probability": 1, "delay": {"fixed": 5},
       "activities": ["done", "estimated", "running", "to come"]}])"));
  std::vector<double> finishes;
  for (const auto& activity : result.activities()) finishes.push_back(activity.finish().p50());
  EXPECT_THAT(finishes, testing::Pointwise(testing::DoubleNear(1e-4), {4, 12, 17, 19}));
  ASSERT_EQ(result.drivers_size(), 1);
  EXPECT_EQ(result.drivers(0).risk_event(), "storm");
}

TEST(WorkUnderWay, TheStartOfRunningWorkIsNoLagAtRisk) {
  const std::string problem =
      AtTen(R"({"id": "a", "duration": {"normal": {"mean": 5, "stddev": 1}}, "actualStart": 9})");
  const v1::SolveOptions options = QuickOptions(R"({"lagRisk": 0})");
  const v1::Result solved = Solve(Parsed<v1::Problem>(problem), options).value();
  for (const v1::Result& result :
       {solved, EvaluatePlan(Parsed<v1::Problem>(problem), solved.plan(), options).value()}) {
    EXPECT_TRUE(result.lag_risk().target_met());
    EXPECT_THAT(result.warnings(), IsEmpty());
  }
}

TEST(WorkUnderWay, TardinessCountsFinishedWorkToo) {
  const std::string done = R"({"id": "done", "actualStart": 0, "actualFinish": 7, "due": 5,
                               "weight": 3})";
  EXPECT_EQ(Solved(AtTen(done)).expected_tardiness(), 6);
  const v1::Result result =
      Solved(AtTen(done + R"(, {"id": "a", "duration": {"fixed": 2}, "due": 8, "weight": 2})"));
  EXPECT_EQ(result.expected_tardiness(), 6 + 8);
  EXPECT_EQ(result.activities(0).robust_finish(), 7);
  EXPECT_EQ(result.activities(1).robust_finish(), 12);
}

TEST(WorkUnderWay, ALagFromThePastKeepsItsRiskAndItsName) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "pour", "actualStart": 9, "actualFinish": 9},
      {"id": "lift", "actualStart": 9, "remaining": {"uniform": {"max": 4}}},
      {"id": "float", "duration": {"fixed": 1}})",
                                         R"("links": [
      {"predecessor": "lift", "successor": "float"},
      {"id": "window", "predecessor": "pour", "successor": "float", "maxLag": 4}])"));
  ASSERT_EQ(result.lag_risk().lags_size(), 1);
  const v1::LagAtRisk& risk = result.lag_risk().lags(0);
  EXPECT_EQ(risk.lag().kind(), v1::LagReference::KIND_MAX_LAG);
  EXPECT_EQ(risk.lag().link().id(), "window");
  EXPECT_NEAR(risk.probability(), 0.25, 0.01);
}

TEST(WorkUnderWay, WhatThePastHasBrokenIsOnlyAWarning) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "a", "actualStart": 0, "actualFinish": 5, "latestFinish": 4, "demands": {"crane": 1}},
      {"id": "b", "actualStart": 3, "actualFinish": 8, "demands": {"crane": 1}},
      {"id": "c", "duration": {"fixed": 1}, "demands": {"crane": 1}})",
                                         R"("links": [{"predecessor": "a", "successor": "b"}])"));
  EXPECT_THAT(Starts(result), ElementsAre(0, 3, 10));
  EXPECT_EQ(result.lag_risk().upper(), 0);
  EXPECT_THAT(result.warnings(),
              ElementsAre(AllOf(HasSubstr("Already broken"), HasSubstr("\"b\" starts")),
                          AllOf(HasSubstr("Already broken"), HasSubstr("\"a\" must finish")),
                          HasSubstr("capacity of \"crane\", which is 1: it held 2 at time 3")));
}

TEST(WorkUnderWay, WhatThePastHasMadeImpossibleIsOnlyAWarning) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "done", "actualStart": 1, "actualFinish": 2},
      {"id": "late", "duration": {"fixed": 3}, "latestFinish": 12},
      {"id": "skipped", "duration": {"fixed": 1}})",
                                         R"("links": [
      {"predecessor": "done", "successor": "late", "maxLag": 4},
      {"predecessor": "skipped", "successor": "done"}])"));
  EXPECT_THAT(Starts(result), ElementsAre(1, 10, 10));
  EXPECT_EQ(result.lag_risk().upper(), 0);
  EXPECT_THAT(result.warnings(),
              AllOf(testing::SizeIs(3), testing::Each(HasSubstr("No longer possible"))));
}

// Either lift can still meet its date, but not both.
constexpr char kTwoLateLifts[] = R"(
    {"id": "a", "duration": {"fixed": 2}, "demands": {"crane": 1}, "latestFinish": 12},
    {"id": "b", "duration": {"fixed": 2}, "demands": {"crane": 1}, "latestFinish": 13})";

TEST(WorkUnderWay, OnlyAsManyDatesAreGivenUpAsTheResourcesDemand) {
  const v1::Result result = Solved(AtTen(kTwoLateLifts));
  EXPECT_THAT(Starts(result), testing::UnorderedElementsAre(10, 12));
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("No longer possible")));
}

TEST(WorkUnderWay, ALateProjectKeepsAsManyOfItsDatesAsStillFit) {
  std::string lifts;
  for (int i = 0; i < 60; ++i) {
    absl::StrAppend(&lifts, i == 0 ? "" : ",", R"({"id": ")", i, R"(", "latestFinish": 15,
                    "duration": {"fixed": 0.25}, "demands": {"crane": 1}})");
  }
  const v1::Result result = Solved(AtTen(lifts));
  EXPECT_EQ(result.nominal_makespan(), 25);
  EXPECT_EQ(result.warnings_size(), 60 - 20);
}

TEST(WorkUnderWay, AnOrderIsNotRejectedForWhatThePastHasMadeImpossible) {
  const v1::Result result =
      Evaluated(AtTen(kTwoLateLifts), R"({"edges": [{"predecessor": "a", "successor": "b"}]})");
  EXPECT_THAT(Starts(result), ElementsAre(10, 12));
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("\"b\" must finish")));
}

TEST(WorkUnderWay, PrioritiesGiveUpTheDateThatTheyMiss) {
  EXPECT_THAT(Evaluated(AtTen(kTwoLateLifts), R"({"priorities": ["a", "b"]})").warnings(),
              ElementsAre(HasSubstr("\"b\" must finish")));
  EXPECT_THAT(Evaluated(AtTen(kTwoLateLifts), R"({"priorities": ["b", "a"]})").warnings(),
              ElementsAre(HasSubstr("\"a\" must finish")));
}

TEST(WorkUnderWay, AnOrderIsRejectedForMissingADateThatAnotherKeeps) {
  const v1::Result result = Evaluated(AtTen(R"(
      {"id": "a", "duration": {"fixed": 2}, "demands": {"crane": 1}},
      {"id": "b", "duration": {"fixed": 2}, "demands": {"crane": 1}, "latestFinish": 13})"),
                                      R"({"edges": [{"predecessor": "a", "successor": "b"}]})");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_REJECTED);
}

TEST(WorkUnderWay, NewWorkWaitsForAnOverloadToEnd) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "a", "actualStart": 8, "remaining": {"fixed": 3}, "demands": {"crane": 1}},
      {"id": "b", "actualStart": 9, "remaining": {"fixed": 2}, "demands": {"crane": 1}},
      {"id": "c", "duration": {"fixed": 1}, "demands": {"crane": 1}})"));
  EXPECT_THAT(Starts(result), ElementsAre(8, 9, 13));
  EXPECT_THAT(EdgesOf(result), ElementsAre("a < c", "b < c"));
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("it held 2 at time 9")));
}

TEST(WorkUnderWay, AConflictThatThePastHasNoPartInIsStillInfeasible) {
  const std::string past = R"({"id": "done", "actualStart": 0, "actualFinish": 1},)";
  const v1::Result lags = Solved(AtTen(past + kTwoLateLifts, R"("links": [
      {"predecessor": "a", "successor": "b", "type": "start_to_start", "maxLag": 1}])"));
  EXPECT_EQ(lags.outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(lags.conflict().activities(), ElementsAre("a", "b"));

  const v1::Result date =
      Solved(AtTen(past + R"({"id": "a", "duration": {"fixed": 30}, "latestFinish": 20})"));
  EXPECT_EQ(date.outcome(), v1::OUTCOME_INFEASIBLE);
  ASSERT_EQ(date.conflict().remedies_size(), 1);
  EXPECT_EQ(date.conflict().remedies(0).value(), 40);
  EXPECT_THAT(date.conflict().description(), testing::EndsWith("those left.)"));
  EXPECT_EQ(date.conflict().remedies(0).description(),
            R"(Raise the latest finish of "a" by 20, to 40.)");
}

TEST(WorkUnderWay, ADateThatCouldNeverBeMetIsNotExcusedBecauseThePastPreventsItToo) {
  // Neither lift can follow the other in time, whether or not the crane is busy now.
  const v1::Result result = Solved(AtTen(R"(
      {"id": "running", "duration": {"fixed": 9}, "actualStart": 9, "demands": {"crane": 1}},
      {"id": "a", "duration": {"fixed": 9}, "latestStart": 12, "demands": {"crane": 1}},
      {"id": "b", "duration": {"fixed": 4}, "earliestStart": 11, "demands": {"crane": 1}})",
                                         R"("links": [
      {"predecessor": "a", "successor": "b", "type": "start_to_start",
       "minLag": -9, "maxLag": 6}])"));
  EXPECT_EQ(result.outcome(), v1::OUTCOME_INFEASIBLE);
}

TEST(WorkUnderWay, ATinyActivityDoesNotSlipInBeforeAHugeOneThatIsRunning) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "huge", "duration": {"fixed": 1e9}, "actualStart": 1, "demands": {"crane": 1}},
      {"id": "tiny", "duration": {"fixed": 1e-6}, "latestStart": 11, "demands": {"crane": 1}})"));
  EXPECT_THAT(EdgesOf(result), ElementsAre("huge < tiny"));
}

TEST(WorkUnderWay, AHugeEstimateForFinishedWorkDoesNotHideThatADateIsLost) {
  const std::string problem = AtTen(R"(
      {"id": "done", "duration": {"fixed": 1e9}, "actualStart": 1, "actualFinish": 2},
      {"id": "late", "duration": {"fixed": 1}, "latestFinish": 10.99999})");
  const v1::Result result = Evaluated(problem, Solved(problem).plan());
  EXPECT_THAT(Starts(result), ElementsAre(1, 10));
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("No longer possible")));
}

// With this limit, a search that did not stop by itself would pass the test's own.
TEST(WorkUnderWay, AFinishedOrWhollyFixedProjectReturnsAtOnce) {
  const std::string endless = R"({"iterations": 1e15, "timeLimit": "1000s"})";
  const std::string done = R"({"id": "a", "actualStart": 1, "actualFinish": 7})";
  const v1::Result finished = Solved(AtTen(done), endless);
  EXPECT_EQ(finished.search().stop_reason(), v1::STOP_REASON_PROVEN);
  EXPECT_EQ(finished.robust_makespan(), 7);

  const v1::Result fixed = Solved(AtTen(done + R"(,
      {"id": "b", "actualStart": 8, "remaining": {"uniform": {"max": 9}}, "demands": {"crane": 1}},
      {"id": "c", "duration": {"uniform": {"max": 9}}, "demands": {"crane": 1}})",
                                        R"("links": [{"predecessor": "b", "successor": "c"}])"),
                                  endless);
  EXPECT_EQ(fixed.search().stop_reason(), v1::STOP_REASON_PROVEN);
}

TEST(WorkUnderWay, AnEarlierOrderStaysWhereAChangeGainsNothing) {
  const std::string problem = AtTen(R"(
      {"id": "a", "duration": {"fixed": 2}, "demands": {"crane": 1}, "actualStart": 9},
      {"id": "b", "duration": {"uniform": {"max": 2}}, "demands": {"crane": 1}},
      {"id": "c", "duration": {"uniform": {"max": 6}}, "demands": {"crane": 1}},
      {"id": "d", "duration": {"uniform": {"max": 4}}, "demands": {"crane": 1}},
      {"id": "added", "duration": {"fixed": 1}})");
  const v1::Result result = Solved(problem, R"({"startFrom": {"edges": [
      {"predecessor": "removed", "successor": "a"}, {"predecessor": "a", "successor": "d"},
      {"predecessor": "d", "successor": "b"}, {"predecessor": "b", "successor": "c"}]}})");
  EXPECT_THAT(EdgesOf(result), ElementsAre("a < d", "b < c", "d < b"));
}

TEST(WorkUnderWay, WorkThatHasOutlastedItsLongestDurationIsNearlyDone) {
  const std::string problem = AtTen(R"(
      {"id": "a", "duration": {"uniform": {"max": 6}}, "actualStart": 1, "demands": {"crane": 1}},
      {"id": "b", "duration": {"fixed": 2}, "demands": {"crane": 1}})");
  const v1::Result solved = Solved(problem);
  for (const v1::Result& result : {solved, Evaluated(problem, solved.plan())}) {
    EXPECT_THAT(Finishes(result), AreNear({10, 12}));
    EXPECT_THAT(EdgesOf(result), ElementsAre("a < b"));
    EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("taken to be nearly done: \"a\"")));
  }
}

}  // namespace
}  // namespace ballast
