// Lags and dates that the rest misses at nominal durations, and that other durations keep.

#include <string>

#include "absl/strings/str_cat.h"
#include "tests/core/replan/under_way.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// Expects this lag risk, nothing given up, and the same figures from an evaluation and a forecast.
v1::Result SolvedWithLagRisk(const std::string& problem, double lag_risk) {
  v1::Result result = SolvedAndEvaluated(problem);
  EXPECT_NEAR(result.lag_risk().estimate(), lag_risk, 0.015);
  EXPECT_THAT(result.warnings(), Not(Contains(HasSubstr("No longer possible"))));

  v1::ConsultPlanRequest request;
  *request.mutable_problem() = Parsed<v1::Problem>(problem);
  *request.mutable_plan() = result.plan();
  *request.mutable_options() = QuickOptions();
  request.set_include_forecast(true);
  for (const v1::Result& again :
       {Evaluated(problem, result.plan()), ConsultPlan(request).value().forecast()}) {
    EXPECT_DOUBLE_EQ(again.lag_risk().estimate(), result.lag_risk().estimate());
    EXPECT_DOUBLE_EQ(again.robust_makespan(), result.robust_makespan());
  }
  return result;
}

// "dig" ends between 10 and 20. To lift "beam" first is quicker, and makes "pipe" end after 19.
std::string Trench(const std::string& pipe, const std::string& beam = R"("name": "")") {
  return AtTen(absl::StrCat(R"(
      {"id": "dig", "actualStart": 0, "remaining": {"uniform": {"max": 10}}},
      {"id": "pipe", "demands": {"crane": 1}, )",
                            pipe, R"(},
      {"id": "beam", "duration": {"fixed": 8}, "demands": {"crane": 1}, )",
                            beam, R"(},
      {"id": "roof", "duration": {"fixed": 20}})"),
               R"("links": [{"predecessor": "dig", "successor": "pipe"},
                            {"predecessor": "beam", "successor": "roof"}])");
}

TEST(InDoubt, ADateThatCanStillHoldIsARiskAndSteersThePlan) {
  const v1::Result result =
      SolvedWithLagRisk(Trench(R"("duration": {"fixed": 1}, "latestFinish": 15)"), 0.6);
  EXPECT_THAT(EdgesOf(result), ElementsAre("pipe < beam"));
  EXPECT_THAT(Starts(result), AreNear({0, 15, 16, 24}));
}

TEST(InDoubt, TheModeThatCanKeepItIsChosen) {
  const v1::Result result = SolvedWithLagRisk(Trench(R"("latestFinish": 15, "modes": [
      {"id": "slow", "duration": {"fixed": 6}}, {"id": "fast", "duration": {"fixed": 2}}])"),
                                              0.7);
  EXPECT_EQ(result.plan().modes().at("pipe"), "fast");
}

TEST(InDoubt, ADateThatNoDurationsKeepIsGivenUp) {
  const v1::Result result =
      SolvedAndEvaluated(Trench(R"("duration": {"fixed": 1}, "latestFinish": 10.5)"));
  EXPECT_EQ(result.lag_risk().upper(), 0);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("No longer possible")));
  EXPECT_THAT(EdgesOf(result), ElementsAre("beam < pipe"));
}

TEST(InDoubt, AForlornDateDoesNotCostASafeOne) {
  const v1::Result result = SolvedWithLagRisk(
      Trench(R"("duration": {"fixed": 1}, "latestFinish": 12)", R"("latestFinish": 20)"), 1);
  EXPECT_THAT(EdgesOf(result), ElementsAre("beam < pipe"));
}

TEST(InDoubt, RunningWorkMayFreeAResourceInTime) {
  SolvedWithLagRisk(AtTen(R"(
      {"id": "a", "actualStart": 8, "remaining": {"uniform": {"max": 10}}, "demands": {"crane": 1}},
      {"id": "b", "duration": {"fixed": 1}, "latestStart": 13, "demands": {"crane": 1}})"),
                    0.7);
}

TEST(InDoubt, WorkThatHasNotStartedMayBeQuickEnough) {
  SolvedWithLagRisk(
      AtTen(R"({"id": "a", "duration": {"uniform": {"max": 10}}, "latestFinish": 12})"), 0.8);
}

TEST(InDoubt, AnEstimateThatNeverFittedMayStillBeBeaten) {
  SolvedWithLagRisk(
      AtTen(R"({"id": "a", "duration": {"uniform": {"max": 50}}, "latestFinish": 20})"), 0.8);
}

TEST(InDoubt, ItsRiskCountsWorkingTime) {
  SolvedWithLagRisk(AtTen(R"(
      {"id": "a", "calendar": "site", "actualStart": 8, "remaining": {"uniform": {"max": 10}},
       "latestFinish": 33})",
                          R"("calendars": [{"id": "site", "breaks": [{"start": 9, "end": 30}]}])"),
                    0.7);
}

TEST(InDoubt, RunningWorkMayLastLongEnoughForAMaximumLag) {
  SolvedWithLagRisk(AtTen(R"(
      {"id": "a", "actualStart": 8, "remaining": {"uniform": {"max": 10}}},
      {"id": "b", "duration": {"fixed": 1}, "earliestStart": 18})",
                          R"("links": [{"predecessor": "a", "successor": "b", "maxLag": 1}])"),
                    0.7);
}

TEST(InDoubt, ARiskEventThatHasMovedTheMeanMayNotHaveHappened) {
  SolvedWithLagRisk(AtTen(R"(
      {"id": "a", "actualStart": 0, "duration": {"uniform": {"min": 9, "max": 13}},
       "latestFinish": 13.5})",
                          R"("riskEvents": [
      {"id": "flood", "probability": 0.1, "activities": ["a"], "delay": {"fixed": 40}}])"),
                    0.1 / (0.1 + 0.9 * 0.75));
}

}  // namespace
}  // namespace ballast
