#include "tests/core/replan/under_way.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string ShopAtTen(const std::string& resources, const std::string& activities,
                      const std::string& more = R"("name": "")") {
  return absl::StrCat(R"({"now": 10, "resources": [)", resources, R"(], "activities": [)",
                      activities, "],", more, "}");
}

TEST(ShopUnderWay, AfterABreakdownOnlyWaitingWorkMoves) {
  const std::string modes = R"("modes": [
      {"id": "slow", "duration": {"fixed": 5}, "demands": {"m2": 1}},
      {"id": "fast", "duration": {"fixed": 2}, "demands": {"m1": 1}}])";
  const auto shop = [&](const char* breaks) {
    return ShopAtTen(
        R"({"id": "m1", "capacity": 1, "calendar": "m1"}, {"id": "m2", "capacity": 1})",
        absl::StrCat(R"({"id": "running", "actualStart": 9, "actualMode": "fast",)", modes,
                     R"(}, {"id": "waiting",)", modes, "}"),
        absl::StrCat(R"("calendars": [{"id": "m1", "breaks": [)", breaks, "]}]"));
  };
  const v1::Result before = SolvedAndEvaluated(shop(""));
  EXPECT_EQ(before.plan().modes().at("waiting"), "fast");

  v1::SolveOptions options = QuickOptions();
  *options.mutable_start_from() = before.plan();
  const v1::Result after =
      Solve(Parsed<v1::Problem>(shop(R"({"start": 10, "end": 30})")), options).value();
  EXPECT_EQ(after.plan().modes().at("running"), "fast");
  EXPECT_EQ(after.plan().modes().at("waiting"), "slow");
  EXPECT_THAT(Finishes(after), AreNear({31, 15}));
}

TEST(ShopUnderWay, RunningWorkKeepsItsMachineWhateverItsPriority) {
  const std::string shop = ShopAtTen(R"({"id": "m", "capacity": 1})", R"(
      {"id": "done", "actualStart": 0, "actualFinish": 9, "demands": {"m": 1}},
      {"id": "running", "actualStart": 9, "remaining": {"fixed": 3}, "demands": {"m": 1}},
      {"id": "minor", "duration": {"fixed": 2}, "demands": {"m": 1}},
      {"id": "urgent", "duration": {"fixed": 1}, "demands": {"m": 1}})");
  EXPECT_THAT(
      Finishes(Evaluated(shop, R"({"priorities": ["urgent", "done", "minor", "running"]})")),
      AreNear({9, 13, 16, 14}));
}

TEST(ShopUnderWay, ADateThatOneModeStillMeetsIsKept) {
  const v1::Result result = SolvedAndEvaluated(AtTen(R"(
      {"id": "long", "duration": {"fixed": 50}},
      {"id": "a", "latestFinish": 13, "modes": [{"id": "slow", "duration": {"fixed": 5}},
                                                {"id": "fast", "duration": {"fixed": 2}}]})"));
  EXPECT_EQ(result.plan().modes().at("a"), "fast");
  EXPECT_THAT(result.warnings(), IsEmpty());
}

TEST(ShopUnderWay, APlanIsRejectedForAModeThatMissesADate) {
  const std::string problem = AtTen(R"(
      {"id": "done", "actualStart": 0, "actualFinish": 9},
      {"id": "a", "latestFinish": 13, "modes": [{"id": "fast", "duration": {"fixed": 2}},
                                                {"id": "slow", "duration": {"fixed": 5}}]})",
                                    R"("links": [
      {"predecessor": "done", "successor": "a", "type": "finish_to_finish", "maxLag": 20}])");
  EXPECT_EQ(Evaluated(problem, R"({"modes": {"a": "fast"}})").nominal_makespan(), 12);
  EXPECT_EQ(Evaluated(problem, R"({"modes": {"a": "slow"}})").outcome(), v1::OUTCOME_PLAN_REJECTED);
}

TEST(ShopUnderWay, WhatStartedWorkHasUsedIsGone) {
  const auto solved = [](int used) {
    return SolvedAndEvaluated(ShopAtTen(
        R"({"id": "cash", "capacity": 10, "consumable": true})",
        absl::StrCat(R"({"id": "done", "actualStart": 0, "actualFinish": 1, "demands": {"cash": )",
                     used, R"(}},
        {"id": "running", "actualStart": 9, "remaining": {"fixed": 1}, "demands": {"cash": 3}},
        {"id": "a", "modes": [{"id": "dear", "duration": {"fixed": 2}, "demands": {"cash": 4}},
                              {"id": "free", "duration": {"fixed": 5}}]})")));
  };
  EXPECT_EQ(solved(3).plan().modes().at("a"), "dear");
  EXPECT_EQ(solved(4).plan().modes().at("a"), "free");
  EXPECT_THAT(solved(9).warnings(), ElementsAre(HasSubstr("which is 10: it has used 12")));
}

TEST(ShopUnderWay, ARemedyCountsWhatIsUsedUnlessNoCapacityCanBeThatLarge) {
  const auto remedies = [](int units) {
    const std::string demands = absl::StrCat(R"("demands": {"cash": )", units, "}}");
    const std::string shop =
        ShopAtTen(absl::StrCat(R"({"id": "cash", "consumable": true, "capacity": )", units, "}"),
                  absl::StrCat(R"({"id": "done", "actualStart": 0, "actualFinish": 1,)", demands,
                               R"(, {"id": "a", "duration": {"fixed": 1},)", demands));
    return Solve(Parsed<v1::Problem>(shop), QuickOptions()).value().conflict().remedies();
  };
  EXPECT_THAT(remedies(10), ElementsAre(testing::Property(&v1::Remedy::value, 20)));
  EXPECT_THAT(remedies(2'000'000'000), IsEmpty());
}

TEST(ShopUnderWay, AChangeoverThatNobodyHasBegunTakesItsWholeTime) {
  const auto start_after = [](const std::string& actuals) {
    return Starts(SolvedAndEvaluated(ShopAtTen(
                      R"({"id": "vat", "capacity": 1, "initialFamily": "nut", "calendar": "vat",
                          "defaultChangeover": 4,
                          "changeovers": [{"from": "nut", "to": "plain", "time": 12}]})",
                      absl::StrCat(actuals, R"({"id": "next", "duration": {"fixed": 1},
                                                "demands": {"vat": 1}, "family": "plain"})"),
                      R"("calendars": [{"id": "vat", "breaks": [{"start": 8, "end": 9}]}])")))
        .back();
  };
  const std::string fruit =
      R"({"id": "last", "demands": {"vat": 1}, "family": "fruit", "actualStart": 1, )";
  EXPECT_NEAR(start_after(""), 22, 1e-6);
  EXPECT_NEAR(start_after(fruit + R"("actualFinish": 2},)"), 14, 1e-6);
  EXPECT_NEAR(start_after(fruit + R"("remaining": {"fixed": 2}},)"), 16, 1e-6);
  EXPECT_NEAR(start_after(fruit + R"("remaining": {"fixed": 0}},)"), 14, 1e-6);
}

TEST(ShopUnderWay, AnInheritedRuleIsNotRepeatedForAnOpenHold) {
  const auto problem = Parsed<v1::Problem>(
      ShopAtTen(R"({"id": "vat", "capacity": 1})",
                R"({"id": "ferment", "demands": {"vat": 1}, "actualStart": 9,
                    "duration": {"fixed": 3}, "holds": [{"until": "pack", "end": "FINISH"}]},
                   {"id": "pack", "duration": {"fixed": 3}})",
                R"("links": [{"predecessor": "ferment", "successor": "pack"}])"));
  const v1::Plan first = Solve(problem, QuickOptions()).value().plan();
  v1::SolveOptions options = QuickOptions();
  *options.mutable_start_from() = first;
  EXPECT_EQ(Solve(problem, options).value().plan().start_rules_size(), first.start_rules_size());
}

TEST(ShopUnderWay, AnOpenHoldStaysUntilItsEvent) {
  const auto start_of_next = [](const char* ferment, const char* end, const char* pack) {
    const v1::Result result = SolvedAndEvaluated(
        ShopAtTen(R"({"id": "vat", "capacity": 1})",
                  absl::StrCat(R"({"id": "next", "duration": {"fixed": 1}, "demands": {"vat": 1}},
            {"id": "ferment", "demands": {"vat": 1}, "actualStart": 0, )",
                               ferment, R"(, "holds": [{"until": "pack", "end": ")", end, R"("}]},
            {"id": "pack", "duration": {"fixed": 3}, )",
                               pack, "}"),
                  R"("links": [{"predecessor": "ferment", "successor": "pack"}])"));
    EXPECT_THAT(result.warnings(), IsEmpty());
    return Starts(result).at(0);
  };
  const char* done = R"("actualFinish": 5)";
  EXPECT_NEAR(start_of_next(R"("remaining": {"fixed": 1})", "FINISH", R"("name": "")"), 14, 1e-6);
  EXPECT_NEAR(start_of_next(done, "FINISH", R"("earliestStart": 15)"), 18, 1e-6);
  EXPECT_NEAR(start_of_next(done, "START", R"("earliestStart": 15)"), 15, 1e-6);
  EXPECT_NEAR(start_of_next(done, "FINISH", R"("actualStart": 9)"), 12, 1e-6);
  EXPECT_NEAR(start_of_next(done, "START", R"("actualStart": 9)"), 10, 1e-6);
}

}  // namespace
}  // namespace ballast
