#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/api/consultation.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

v1::ConsultPlanRequest Request(const std::string& problem, const std::string& plan) {
  return Parsed<v1::ConsultPlanRequest>(
      absl::StrCat(R"({"problem": )", problem, R"(, "plan": )", plan, "}"));
}

v1::ConsultPlanResponse WithForecast(const std::string& problem, const std::string& plan) {
  v1::ConsultPlanRequest request = Request(problem, plan);
  request.set_include_forecast(true);
  return ConsultPlan(request).value();
}

std::vector<std::string> Started(const v1::ConsultPlanResponse& answer) {
  std::vector<std::string> ids;
  for (const v1::Step& step : answer.start_now()) ids.push_back(step.activity());
  return ids;
}

// Each as "b: finish a crane until 5".
std::vector<std::string> Waits(const v1::ConsultPlanResponse& answer) {
  std::vector<std::string> waits;
  for (const v1::Step& step : answer.waiting()) {
    for (const v1::Wait& wait : step.waits()) {
      std::string text = absl::StrCat(
          step.activity(), ": ",
          absl::AsciiStrToLower(absl::StripPrefix(v1::Wait::Cause_Name(wait.cause()), "CAUSE_")));
      for (const std::string& id : {wait.reference(), wait.resource()}) {
        if (!id.empty()) absl::StrAppend(&text, " ", id);
      }
      if (wait.has_until()) absl::StrAppend(&text, " until ", wait.until());
      waits.push_back(text);
    }
  }
  return waits;
}

// Three lifts of 4 on one crane, at time `now`. Each of `a`, `b` and `c` adds fields to one.
std::string Lifts(double now, const std::string& a, const std::string& b = "",
                  const std::string& c = "", const std::string& more = "") {
  const auto lift = [](const char* id, const std::string& fields) {
    return absl::StrCat(R"({"id": ")", id, R"(", "duration": {"fixed": 4},)",
                        R"("demands": {"crane": 1})", fields.empty() ? "" : ",", fields, "}");
  };
  return absl::StrCat(R"({"now": )", now, R"(, "resources": [{"id": "crane", "capacity": 1}],)",
                      R"("activities": [)", lift("a", a), ",", lift("b", b), ",", lift("c", c), "]",
                      more.empty() ? "" : ",", more, "}");
}

constexpr const char* kInOrder = R"({
  "edges": [{"predecessor": "a", "successor": "b"}, {"predecessor": "b", "successor": "c"}],
  "startRules": [{"activity": "b", "reference": "a", "kind": "AFTER_FINISH"},
                 {"activity": "c", "reference": "b", "kind": "AFTER_FINISH"}]})";

TEST(Advice, AnOrderStartsItsFirstAndSaysWhoWaitsForWhom) {
  const v1::ConsultPlanResponse answer = Consulted(Lifts(1, ""), kInOrder);
  EXPECT_THAT(Started(answer), ElementsAre("a"));
  EXPECT_THAT(Waits(answer), ElementsAre("b: finish a crane", "c: finish b crane"));
  EXPECT_EQ(answer.waiting(1).expected_start(), 9);
  EXPECT_FALSE(answer.has_ask_again_at() || answer.has_revised_plan() || answer.has_forecast());
  EXPECT_THAT(answer.warnings(), IsEmpty());
}

TEST(Advice, ADispatcherStartsTheMostUrgentThatMayAndFits) {
  const v1::ConsultPlanResponse answer = Consulted(Lifts(0, "", "", ""), R"({
    "priorities": ["c", "b", "a"],
    "startRules": [{"activity": "c", "reference": "a", "kind": "AFTER_START"}]})");
  EXPECT_THAT(Started(answer), ElementsAre("b"));
  EXPECT_THAT(Waits(answer), ElementsAre("a: resource crane", "c: start a"));
}

TEST(Advice, AMilestoneLetsUrgentWorkGoFirstInTheSameInstant) {
  const v1::ConsultPlanResponse answer = Consulted(
      R"({"resources": [{"id": "r", "capacity": 1}], "activities": [
            {"id": "other", "duration": {"fixed": 1}, "demands": {"r": 1}},
            {"id": "urgent", "duration": {"fixed": 1}, "demands": {"r": 1}}, {"id": "go"}]})",
      R"({"priorities": ["go", "urgent", "other"],
          "startRules": [{"activity": "urgent", "reference": "go", "kind": "AFTER_FINISH"}]})");
  EXPECT_THAT(Started(answer), ElementsAre("go", "urgent"));
}

TEST(Advice, ItNamesTheChangeoverTheBreakAfterItAndTheMode) {
  const std::string problem =
      R"({"now": 2, "calendars": [{"id": "c", "breaks": [{"start": 4, "end": 9}]}],
    "resources": [{"id": "vat", "capacity": 1, "defaultChangeover": 3}],
    "activities": [
      {"id": "a", "family": "x", "demands": {"vat": 1}, "duration": {"fixed": 2},
       "actualStart": 0, "actualFinish": 2},
      {"id": "b", "family": "y", "calendar": "c", "duration": {"fixed": 1},
       "modes": [{"id": "dry"}, {"id": "wet", "demands": {"vat": 1}}]}]})";
  const v1::ConsultPlanResponse answer = Consulted(problem, R"({"modes": {"b": "wet"},
    "startRules": [{"activity": "b", "reference": "a", "kind": "AFTER_FINISH", "delay": 3}]})");
  EXPECT_THAT(Waits(answer), ElementsAre("b: changeover vat until 5", "b: calendar until 9"));
  EXPECT_EQ(answer.waiting(0).mode(), "wet");
  EXPECT_EQ(answer.ask_again_at(), 9);
}

TEST(Advice, AWaitWithALimitAndADelayEachGiveATimeToAskAgain) {
  const v1::ConsultPlanResponse answer = Consulted(
      R"({"now": 2, "activities": [{"id": "a", "duration": {"fixed": 9}, "actualStart": 1},
                                   {"id": "b"}, {"id": "c"}]})",
      R"({"startRules": [{"activity": "b", "reference": "a", "kind": "WAIT_FOR_FINISH", "delay": 5},
                         {"activity": "c", "reference": "a", "kind": "AFTER_START", "delay": 6}]})");
  EXPECT_THAT(Waits(answer), ElementsAre("b: finish a until 6", "c: time a until 7"));
  EXPECT_EQ(answer.ask_again_at(), 6);
}

// On average, a passes a time t by (12 - t)² / 16, which is the lead of 3 at 5.072.
TEST(Advice, AForeseenLeadIsTakenInFullOnAverageAndIsReachedInAFewCalls) {
  v1::ConsultPlanRequest request = Request(
      R"({"now": 4, "activities": [
            {"id": "a", "duration": {"uniform": {"min": 4, "max": 12}}, "actualStart": 0},
            {"id": "b", "duration": {"fixed": 1}}],
          "links": [{"predecessor": "a", "successor": "b", "minLag": -3, "foreseen": true}]})",
      R"({"startRules": [{"activity": "b", "reference": "a", "kind": "KEEPS_LINK", "linkIndex": 0}]})");
  v1::ConsultPlanResponse answer = ConsultPlan(request).value();
  EXPECT_THAT(Waits(answer), ElementsAre("b: foreseen_link a until 5"));
  for (int call = 0; call < 8 && answer.start_now().empty(); ++call) {
    request.mutable_problem()->set_now(answer.ask_again_at());
    answer = ConsultPlan(request).value();
  }
  EXPECT_THAT(Started(answer), ElementsAre("b"));
  EXPECT_NEAR(request.problem().now(), 5.072, 1e-3);
}

TEST(Deviations, WorkPastItsEstimateKeepsItsResourcesAndGetsAWarning) {
  const v1::ConsultPlanResponse answer = WithForecast(Lifts(5, R"("actualStart": 0)"), kInOrder);
  EXPECT_THAT(Started(answer), IsEmpty());
  EXPECT_THAT(answer.warnings(), ElementsAre(HasSubstr(R"(nearly done: "a")")));
  EXPECT_NEAR(answer.forecast().robust_makespan(), 13, 1e-6);
}

// The rule of c is met, but a has the crane.
TEST(Deviations, WorkOutOfOrderGetsAWarningAndARevisedPlanWhereAnEvaluationRejectsIt) {
  const std::string problem =
      Lifts(5, R"("actualStart": 4)", R"("actualStart": 0, "actualFinish": 4)");
  EXPECT_EQ(Evaluated(problem, kInOrder).outcome(), v1::OUTCOME_PLAN_REJECTED);

  const v1::ConsultPlanResponse answer = WithForecast(problem, kInOrder);
  EXPECT_THAT(Started(answer), IsEmpty());
  EXPECT_THAT(Waits(answer), ElementsAre("c: finish a crane"));
  EXPECT_THAT(answer.warnings(),
              ElementsAre(R"(Work was done out of order: "b" started before "a" had finished.)",
                          HasSubstr(R"(for "a" and "c" on "crane", and has been revised)")));
  EXPECT_EQ(answer.forecast().robust_makespan(), 12);
  EXPECT_EQ(Evaluated(problem, answer.revised_plan()).robust_makespan(), 12);
}

TEST(Deviations, WorkOutOfOrderThatHarmsNothingLeavesThePlanAlone) {
  const v1::ConsultPlanResponse answer =
      Consulted(Lifts(4, "", "", R"("actualStart": 0, "actualFinish": 4)"), kInOrder);
  EXPECT_THAT(Started(answer), ElementsAre("a"));
  EXPECT_THAT(answer.warnings(), ElementsAre(HasSubstr("out of order")));
  EXPECT_FALSE(answer.has_revised_plan());
}

// Another order would still keep the date, so an evaluation rejects this one.
TEST(Deviations, ALatePlanIsKeptAndItsForecastShowsTheMiss) {
  const std::string problem = Lifts(2, "", "", R"("latestFinish": 12)");
  const v1::ConsultPlanResponse answer = WithForecast(problem, kInOrder);
  EXPECT_THAT(Started(answer), ElementsAre("a"));
  EXPECT_THAT(answer.warnings(), ElementsAre(HasSubstr(R"(misses this: "c" must finish by 12)")));
  EXPECT_FALSE(answer.has_revised_plan() || answer.forecast().has_plan());
  EXPECT_EQ(answer.forecast().robust_makespan(), 14);
  EXPECT_EQ(answer.forecast().lag_risk().estimate(), 1);
}

TEST(Deviations, LagsThatNoPlanCanKeepAreGivenUpSoThatWorkGoesOn) {
  const v1::ConsultPlanResponse answer = WithForecast(
      Lifts(
          0, "", "", "",
          R"("links": [{"predecessor": "a", "successor": "b", "type": "START_TO_START", "maxLag": 1}])"),
      "{}");
  EXPECT_EQ(answer.start_now_size(), 1);
  EXPECT_THAT(answer.warnings(), Contains(HasSubstr("does not try to")));
  EXPECT_EQ(answer.forecast().lag_risk().estimate(), 1);
}

TEST(Deviations, TwoJobsThatHoldWhatTheOtherNeedsAreAConflict) {
  const auto job = [](const char* id, const char* from, const char* to) {
    return absl::StrCat(R"({"id": ")", id, R"(1", "demands": {")", from, R"(": 1},)",
                        R"("actualStart": 0, "actualFinish": 1, "duration": {"fixed": 1},)",
                        R"("holds": [{"until": ")", id, R"(2", "end": "START"}]},)", R"({"id": ")",
                        id, R"(2", "duration": {"fixed": 1}, "demands": {")", to, R"(": 1}})");
  };
  const v1::ConsultPlanResponse answer = Consulted(
      absl::StrCat(R"({"now": 1, "activities": [)", job("a", "x", "y"), ",", job("b", "y", "x"),
                   R"(], "resources": [{"id": "x", "capacity": 1}, {"id": "y", "capacity": 1}],
                   "links": [{"predecessor": "a1", "successor": "a2"},
                             {"predecessor": "b1", "successor": "b2"}]})"),
      "{}");
  EXPECT_THAT(answer.conflict().activities(), testing::IsSupersetOf({"a2", "b2"}));
  EXPECT_THAT(Started(answer), IsEmpty());
}

TEST(Requests, APlanOfEdgesAloneComesBackWithItsRules) {
  const v1::ConsultPlanResponse answer = Consulted(Lifts(0, ""), R"({"edges": [
    {"predecessor": "c", "successor": "b"}, {"predecessor": "b", "successor": "a"}]})");
  EXPECT_THAT(Started(answer), ElementsAre("c"));
  EXPECT_EQ(answer.revised_plan().start_rules_size(), 2);
  EXPECT_THAT(answer.warnings(), IsEmpty());
}

TEST(Requests, APartOfThePlanThatTheProblemLacksIsAWarningButAWholePlanIsAnError) {
  EXPECT_THAT(Consulted(Lifts(0, ""), R"({"priorities": ["a", "gone", "b", "c"]})").warnings(),
              ElementsAre(HasSubstr(R"(plan.priorities[1]: there is no activity "gone")")));
  for (const char* plan :
       {R"({"edges": [{"predecessor": "x", "successor": "y"}]})", R"({"priorities": ["x"]})"}) {
    const absl::Status status = ConsultPlan(Request(Lifts(0, ""), plan)).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status));
    EXPECT_THAT(std::string(status.message()), HasSubstr(R"(there is no activity "x")"));
  }
}

TEST(Requests, OnlyARevisionOrAForecastIsNoQuickAnswer) {
  const auto is_quick = [](const v1::ConsultPlanRequest& request) {
    return Consultation::Of(request).value().is_quick();
  };
  v1::ConsultPlanRequest request = Request(Lifts(0, ""), kInOrder);
  EXPECT_TRUE(is_quick(request));
  request.set_include_forecast(true);
  EXPECT_FALSE(is_quick(request));
  EXPECT_FALSE(is_quick(Request(Lifts(0, ""), "{}")));
}

}  // namespace
}  // namespace ballast
