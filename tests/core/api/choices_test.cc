// Plans that choose live, and the timetable in a result, through the API.

#include <gmock/gmock.h>

#include <string>

#include "tests/core/api/refusals.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

// "c" can follow "a" on the lathe, or after a changeover "b" on the mill.
std::string TwoMachines(const std::string& duration_of_a) {
  return R"({"resources": [{"id": "lathe", "capacity": 1}, {"id": "mill", "capacity": 1, "defaultChangeover": 2}],
    "activities": [
      {"id": "a", "family": "steel", "demands": {"lathe": 1}, "duration": )" +
         duration_of_a + R"(},
      {"id": "b", "family": "brass", "demands": {"mill": 1}, "duration": {"fixed": 3}},
      {"id": "c", "family": "steel", "duration": {"fixed": 4},
       "modes": [{"id": "turn", "demands": {"lathe": 1}}, {"id": "cut", "demands": {"mill": 1}}]}]})";
}

constexpr char kFirstThatIsFree[] = R"({"priorities": ["a", "b", "c"], "choices": {"activities": [
    {"activity": "a", "ways": [{"key": 2, "duration": 2}]},
    {"activity": "b", "ways": [{"key": 2, "duration": 3}]},
    {"activity": "c", "ways": [{"mode": "turn", "duration": 4}, {"mode": "cut", "duration": 4}]}]}})";

TEST(Choices, TheSamePlanTakesWhicheverMachineComesFree) {
  const v1::ActivityForecast turned =
      Evaluated(TwoMachines(R"({"fixed": 2})"), kFirstThatIsFree).activities(2);
  EXPECT_EQ(turned.mode(), "turn");
  EXPECT_EQ(turned.nominal_start(), 2);
  EXPECT_FALSE(turned.has_nominal_changeover_start());

  // With foresight it would wait for the lathe.
  const v1::ActivityForecast cut =
      Evaluated(TwoMachines(R"({"fixed": 4})"), kFirstThatIsFree).activities(2);
  EXPECT_EQ(cut.mode(), "cut");
  EXPECT_EQ(cut.nominal_changeover_start(), 3);
  EXPECT_EQ(cut.nominal_start(), 5);
}

TEST(Choices, ComeWithARuleThatAnEarlierExecutorRefuses) {
  const v1::Plan plan = Evaluated(TwoMachines(R"({"fixed": 2})"), kFirstThatIsFree).plan();
  EXPECT_THAT(plan.start_rules(), testing::Contains(testing::Property(&v1::StartRule::kind,
                                                                      v1::StartRule::KIND_CHOSEN)));
  EXPECT_THAT(plan.modes(), IsEmpty());
}

TEST(Choices, AreRefusedByPlaceIfTheyAreMalformed) {
  const auto refusal = [](const auto& spoil) {
    auto plan = Parsed<v1::Plan>(kFirstThatIsFree);
    spoil(*plan.mutable_choices());
    return Refusal(EvaluatePlan(Parsed<v1::Problem>(TwoMachines(R"({"fixed": 2})")), plan, {}));
  };
  EXPECT_THAT(refusal([](v1::Choices& choices) { choices.set_changeover_cost(-1); }),
              HasSubstr("plan.choices.changeover_cost"));
  EXPECT_THAT(refusal([](v1::Choices& choices) {
                choices.mutable_activities(2)->mutable_ways(1)->set_mode("saw");
              }),
              HasSubstr("plan.choices.activities[2].ways[1].mode"));
  EXPECT_THAT(refusal([](v1::Choices& choices) { choices.mutable_activities()->RemoveLast(); }),
              HasSubstr("\"c\""));
}

TEST(Choices, AreRejectedWhereHoldsCouldDeadlock) {
  const v1::Result result =
      Evaluated(R"({
      "resources": [{"id": "x", "capacity": 1}, {"id": "y", "capacity": 1}],
      "activities": [
        {"id": "a1", "duration": {"fixed": 1}, "demands": {"x": 1}, "holds": [{"until": "a2", "end": "START"}]},
        {"id": "a2", "duration": {"fixed": 1}, "demands": {"y": 1}},
        {"id": "b1", "duration": {"fixed": 1}, "demands": {"y": 1}, "holds": [{"until": "b2", "end": "START"}]},
        {"id": "b2", "duration": {"fixed": 1}, "demands": {"x": 1}}],
      "links": [{"predecessor": "a1", "successor": "a2"}, {"predecessor": "b1", "successor": "b2"}]})",
                R"({"priorities": ["a1", "a2", "b1", "b2"], "choices": {"activities": [
        {"activity": "a1", "ways": [{}]}, {"activity": "a2", "ways": [{}]},
        {"activity": "b1", "ways": [{}]}, {"activity": "b2", "ways": [{}]}]}})");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_REJECTED);
  EXPECT_THAT(result.conflict().description(), HasSubstr("deadlock"));
}

TEST(Choices, AHoldMayWaitForWorkThatIsUnderWayOnItsMachine) {
  const v1::Result result =
      Evaluated(R"({"now": 1, "resources": [{"id": "x", "capacity": 1}],
      "activities": [
        {"id": "running", "duration": {"fixed": 3}, "demands": {"x": 1}, "actualStart": 0},
        {"id": "fill", "duration": {"fixed": 1}, "demands": {"x": 1}, "holds": [{"until": "pack", "end": "START"}]},
        {"id": "pack", "duration": {"fixed": 1}}],
      "links": [{"predecessor": "fill", "successor": "pack"}, {"predecessor": "running", "successor": "pack"}]})",
                R"({"priorities": ["running", "fill", "pack"], "choices": {"activities": [
        {"activity": "running", "ways": [{}]}, {"activity": "fill", "ways": [{}]}, {"activity": "pack", "ways": [{}]}]}})");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_FOUND) << result.conflict().description();
  EXPECT_EQ(result.nominal_makespan(), 5);
}

TEST(Choices, KeepAnEarliestStartOnEveryMachine) {
  // The first machine's break would keep that date with no rule.
  const v1::Result result = Evaluated(
      R"({"calendars": [{"id": "c", "breaks": [{"start": 0, "end": 8}]}],
      "resources": [{"id": "x", "capacity": 1, "calendar": "c"}, {"id": "y", "capacity": 1}],
      "activities": [{"id": "a", "duration": {"fixed": 1}, "earliestStart": 5,
                      "modes": [{"id": "x", "demands": {"x": 1}}, {"id": "y", "demands": {"y": 1}}]}]})",
      R"({"priorities": ["a"], "choices": {"activities": [{"activity": "a", "ways": [{"mode": "x"}, {"mode": "y"}]}]}})");
  EXPECT_EQ(result.activities(0).nominal_start(), 5);
}

TEST(Priorities, NeedARuleForEachLinkSinceWorkMayQueue) {
  // By its rules alone "a" would start with "b", but it waits for the resource.
  const v1::Result result = Evaluated(
      R"({"resources": [{"id": "r", "capacity": 1}],
      "activities": [{"id": "a", "duration": {"fixed": 5}, "demands": {"r": 1}},
                     {"id": "b", "duration": {"fixed": 6}, "demands": {"r": 1}}],
      "links": [{"predecessor": "a", "successor": "b", "type": "START_TO_START"}]})",
      R"({"priorities": ["b", "a"], "startRules": [{"activity": "b", "kind": "AFTER_START"}]})");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_REJECTED);
}

TEST(Timetable, AnOrderGivesEachModeAndChangeover) {
  const v1::Result result = Solved(TwoMachines(R"({"fixed": 9})"));
  EXPECT_FALSE(result.plan().has_choices());
  EXPECT_EQ(result.activities(2).mode(), "cut");
  const auto& second = result.activities(result.activities(1).nominal_start() > 0 ? 1 : 2);
  EXPECT_EQ(second.nominal_changeover_start(), second.nominal_start() - 2);
}

TEST(PlainRule, IsGivenWhereResourcesAreShared) {
  const std::string work = R"("activities": [
      {"id": "a", "duration": {"fixed": 2}, "demands": {"r": 1}},
      {"id": "b", "duration": {"fixed": 3}, "demands": {"r": 1}}]})";
  const std::string shared = R"({"resources": [{"id": "r", "capacity": 1}], )" + work;
  const v1::Result solved = Solved(shared);
  EXPECT_EQ(solved.plain_rule().robust_makespan(), 5);
  EXPECT_EQ(Evaluated(shared, solved.plan()).plain_rule().robust_makespan(), 5);

  const v1::Result ample = Solved(R"({"resources": [{"id": "r", "capacity": 2}], )" + work);
  EXPECT_FALSE(ample.has_plain_rule());
}

}  // namespace
}  // namespace ballast
