// Requests that use calendars, foreseen links or the fields of shops.

#include "absl/strings/str_cat.h"
#include "tests/core/api/refusals.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

// The activity "a" has `fields`, and "b" follows it.
std::string Shop(const std::string& fields, const std::string& more = "") {
  return absl::StrCat(R"({"timeUnit": "hours", "startDate": "2027-03-01T00:00",
      "calendars": [{"id": "day", "week": [{"days": ["MONDAY"], "hours": ["08:00-16:00"]}]},
                    {"id": "night", "week": [{"days": ["MONDAY"], "hours": ["22:00-06:00"]}]}],
      "resources": [{"id": "vat", "capacity": 1}, {"id": "owl", "capacity": 1, "calendar": "night"}],
      "activities": [{"id": "a", )",
                      fields, R"(}, {"id": "b", "duration": {"fixed": 1}}, {"id": "c"}],
      "links": [{"predecessor": "a", "successor": "b"})",
                      more, "]}");
}

TEST(Additions, NamesTheFaultInAnActivity) {
  for (
      const auto& [json, message] : std::vector<Case>{
          {R"("calendar": "Day")", R"(.calendar: there is no calendar "Day"; did you mean "day")"},
          {R"("calendar": "day", "demands": {"owl": 1})",
           R"(: can never work: the calendars "day" and "night" have no)"},
          {R"("calendar": "day", "onBreak": "AVOID", "duration": {"fixed": 9})",
           R"(: can never fit: it avoids breaks and takes 9, which is longer than any weekly )"
           R"(period of the calendar "day")"},
          {R"("calendar": "day", "modes": [{"id": "1", "demands": {"owl": 1}}])",
           ": can never work"},
          {R"("weight": -1)", ".weight: must not be negative"},
          {R"("modes": [{"id": "1"}, {"id": "1"}])", R"(.modes[1].id: "1" is already the id)"},
          {R"("modes": [{"id": "1", "demands": {"tub": 1}}])",
           R"(.modes[0].demands["tub"]: there is no resource)"},
          {R"("modes": [{"id": "1", "duration": {"fixed": -1}}])", ".modes[0].duration.fixed: "},
          {R"("modes": [{"id": "1"}], "actualMode": "1")", ".actual_mode: needs actual_start"},
          {R"("holds": [{}])", ".holds[0].until: is required"},
          {R"("holds": [{"until": "b", "resources": ["tub"]}])",
           ".holds[0].resources[0]: there is no resource"},
          {R"("holds": [{"until": "b", "resources": ["vat"]}, {"until": "b", "resources": ["vat"]}])",
           R"(.holds[1].resources[0]: "vat" is held twice)"},
          {R"("holds": [{"until": "b"}, {"until": "b", "resources": ["vat"]}])",
           ".holds[0]: keeps every resource"},
          {R"("demands": {"vat": 1}, "holds": [{"until": "c"}])",
           R"(.holds: "a" holds "vat" until "c", which need not follow it)"},
          {R"("demands": {"vat": 1}, "holds": [{"until": "a", "end": "START"}])",
           R"(.holds: "a" holds "vat" only until its own start)"}}) {
    EXPECT_THAT(Errors(Shop(json)),
                ElementsAre(StartsWith(absl::StrCat("activities[0]", message))));
  }
}

TEST(Additions, PassesOverWhatCannotApply) {
  for (const char* json : {
           R"("calendar": "day", "demands": {"owl": 0})",
           R"("calendar": "day", "onBreak": "AVOID", "duration": {"fixed": 8})",
           R"("calendar": "day", "modes": [{"id": "1", "demands": {"owl": 1}}, {"id": "2"}])",
           R"("demands": {"vat": 1}, "holds": [{"until": "b", "resources": ["vat", "owl"]}])",
       }) {
    EXPECT_THAT(Errors(Shop(json)), IsEmpty());
  }
}

TEST(Additions, WorkThatHasStartedSaysInWhichMode) {
  const auto errors = [](const char* mode) {
    return Errors(absl::StrCat(R"({"now": 1, "activities": [{"id": "a", "actualStart": 0,
        "modes": [{"id": "1", "duration": {"fixed": 2}}, {"id": "2"}], "actualMode": ")",
                               mode, "\"}]}"));
  };
  EXPECT_THAT(errors("1"), IsEmpty());
  EXPECT_THAT(errors("2"), IsEmpty());
  EXPECT_THAT(errors("3"), ElementsAre(HasSubstr(R"(actual_mode: it has no mode "3")")));
  EXPECT_THAT(errors(""), ElementsAre(HasSubstr("actual_mode: is required")));
}

TEST(Additions, NamesTheFaultInAChangeover) {
  for (const auto& [json, message] : std::vector<Case>{
           {R"("capacity": 2, "defaultChangeover": 1)", "default_changeover: changeovers are only"},
           {R"("capacity": 1, "consumable": true, "changeovers": [{"from": "x", "to": "y"}])",
            "changeovers: changeovers are only for a renewable resource of capacity 1"},
           {R"("capacity": 1, "changeovers": [{"from": "x"}])", "changeovers[0]: needs a family"},
           {R"("capacity": 1, "changeovers": [{"from": "x", "to": "y", "time": -1}])",
            "changeovers[0].time: must not be negative"},
           {R"("capacity": 1, "changeovers": [{"from": "x", "to": "y"}, {"from": "x", "to": "y"}])",
            R"(changeovers[1]: from "x" to "y" is listed twice)"}}) {
    EXPECT_THAT(Errors(absl::StrCat(R"({"resources": [{"id": "vat", )", json, "}]}")),
                ElementsAre(StartsWith(absl::StrCat("resources[0].", message))));
  }
}

TEST(Additions, NamesACalendarThatIsWrong) {
  const std::string dated = R"("timeUnit": "hours", "startDate": "2027-03-01T00:00",)";
  const auto errors = [](const std::string& head, const char* fields) {
    return Errors(absl::StrCat("{", head, R"("calendars": [{"id": "site", )", fields, "}]}"));
  };
  const auto names = [](const char* cause) {
    return ElementsAre(
        AllOf(StartsWith("calendars[0]"), HasSubstr(cause), HasSubstr(R"(calendar "site")")));
  };
  EXPECT_THAT(errors(dated, R"("week": [{"days": ["MONDAY"]}])"), names("never works"));
  EXPECT_THAT(errors("", R"("week": [{"days": ["MONDAY"], "hours": ["08:00-16:00"]}])"),
              names("start_date"));
  EXPECT_THAT(errors("", R"("breaks": [{"start": 5, "end": 4}])"), names("breaks[0]"));
}

TEST(Additions, RefusesLoopsThatCannotBeKept) {
  const char* back = R"(, {"predecessor": "b", "successor": "a", "minLag": -5)";
  EXPECT_THAT(Errors(Shop(R"("name": "")", absl::StrCat(back, "}"))), IsEmpty());
  EXPECT_THAT(Errors(Shop(R"("name": "")", absl::StrCat(back, R"(, "foreseen": true})"))),
              ElementsAre(StartsWith("links[1]: is foreseen, so it must not be on a loop")));
  EXPECT_THAT(Errors(Shop(R"("calendar": "day")",
                          R"(, {"predecessor": "b", "successor": "a", "type": "START_TO_START"})")),
              ElementsAre(HasSubstr("start together, so they need the same calendars")));
}

TEST(Additions, AMilestoneMaySpendABudget) {
  EXPECT_THAT(Lines(ValidateProblem(Parsed<v1::Problem>(R"({
      "resources": [{"id": "cash", "capacity": 5, "consumable": true}],
      "activities": [{"id": "pay", "demands": {"cash": 5}}]})"))
                        .warnings()),
              IsEmpty());
}

TEST(Additions, ModesThatAreAllTooLargeConflictEvenIfOneTakesNoTime) {
  EXPECT_EQ(Solved(R"({"resources": [{"id": "m", "capacity": 0}], "activities": [
      {"id": "a", "demands": {"m": 1},
       "modes": [{"id": "do", "duration": {"fixed": 9}}, {"id": "skip"}]}]})")
                .outcome(),
            v1::OUTCOME_INFEASIBLE);
}

TEST(Additions, PrioritiesThatNeedNoRulesAreEvaluatedAsTheyAre) {
  const auto problem = Parsed<v1::Problem>(R"({
      "activities": [{"id": "a", "duration": {"uniform": {"min": 1, "max": 9}}},
                     {"id": "b", "duration": {"fixed": 1}}],
      "links": [{"predecessor": "a", "successor": "b", "minLag": -6}]})");
  const v1::Result result =
      EvaluatePlan(problem, Parsed<v1::Plan>(R"({"priorities": ["a", "b"]})")).value();
  EXPECT_THAT(result.plan().start_rules(), IsEmpty());
  EXPECT_NEAR(result.lag_risk().estimate(), 3.0 / 8, 0.01);  // When "a" takes over 6.
}

TEST(Additions, NamesTheFaultInAPlanToEvaluate) {
  const auto problem = Parsed<v1::Problem>(Shop(R"("modes": [{"id": "1"}, {"id": "2"}])"));
  for (const auto& [json, message] : std::vector<Case>{
           {R"("edges": [])", R"(modes["a"]: is required)"},
           {R"("modes": {"a": "3"})", R"(modes["a"]: "3" is no mode that the activity can use)"},
           {R"("modes": {"a": "1", "b": "1"})", R"(modes["b"]: "1" is no mode)"},
           {R"("modes": {"a": "1", "x": "1"})", R"(modes["x"]: there is no activity)"},
           {R"("modes": {"a": "1"}, "priorities": ["a", "b"])",
            R"(priorities: must list every activity, but lack "c")"},
           {R"("modes": {"a": "1"}, "priorities": ["a", "a"])",
            R"(priorities[1]: "a" is listed twice)"},
           {R"("modes": {"a": "1"}, "priorities": ["x"])", "priorities[0]: there is no activity"},
           {R"("modes": {"a": "1"},
               "startRules": [{"activity": "a", "kind": "after_start", "calendar": "x"}])",
            "start_rules[0].calendar: there is no calendar"},
           {R"("modes": {"a": "1"},
               "startRules": [{"activity": "b", "reference": "a", "kind": "keeps_link"}])",
            "start_rules[0].link_index: 0 is not the position of a foreseen link"}}) {
    const auto plan = Parsed<v1::Plan>(absl::StrCat("{", json, "}"));
    EXPECT_THAT(Refusal(Task::ForEvaluating(problem, plan, {})),
                StartsWith(absl::StrCat("plan.", message)));
  }
}

TEST(Additions, ThePapersMethodRefusesEachByName) {
  const auto problem = Parsed<v1::Problem>(R"({
      "calendars": [{"id": "down", "breaks": [{"start": 1, "end": 2}]}],
      "resources": [{"id": "vat", "capacity": 1, "defaultChangeover": 1},
                    {"id": "cash", "capacity": 1, "consumable": true}],
      "activities": [{"id": "a", "calendar": "down", "demands": {"vat": 1}, "holds": [{"until": "b"}]},
                     {"id": "b", "modes": [{"id": "1"}]}],
      "links": [{"predecessor": "a", "successor": "b"},
                {"predecessor": "a", "successor": "b", "minLag": -1, "foreseen": true}],
      "riskEvents": [{"id": "e", "relative": true, "delay": {"fixed": 1}}]})");
  EXPECT_THAT(
      Refusal(Solve(problem, QuickOptions(R"({"method": "paper", "objective": "tardiness",
                                              "policy": "dispatch"})"))),
      StartsWith("options.method: METHOD_PAPER does not handle calendars, foreseen links, modes, "
                 "consumable resources, holds, changeovers, relative risk events, "
                 "OBJECTIVE_TARDINESS, POLICY_DISPATCH;"));
}

TEST(Additions, TheObjectiveSteersTheSearchAndIsEchoed) {
  // The long tail should go first for the makespan, and the order that is due for tardiness.
  const std::string problem = R"({"resources": [{"id": "m", "capacity": 1}],
      "activities": [{"id": "due", "duration": {"fixed": 2}, "demands": {"m": 1}, "due": 1},
                     {"id": "head", "duration": {"fixed": 2}, "demands": {"m": 1}},
                     {"id": "tail", "duration": {"fixed": 9}}],
      "links": [{"predecessor": "head", "successor": "tail"}]})";
  const v1::Result usual = Solved(problem);
  EXPECT_EQ(usual.options().objective(), v1::OBJECTIVE_MAKESPAN);
  EXPECT_EQ(usual.options().policy(), v1::POLICY_ORDER);
  EXPECT_EQ(usual.expected_tardiness(), 3);

  const v1::Result punctual = Solved(problem, R"({"objective": "tardiness"})");
  EXPECT_EQ(punctual.expected_tardiness(), 1);
  EXPECT_NEAR(punctual.search().improvements().rbegin()->expected_tardiness(), 1, 1e-4);

  const v1::SolveOptions echoed =
      EvaluatePlan(Parsed<v1::Problem>(problem), punctual.plan(), punctual.options())->options();
  EXPECT_EQ(echoed.objective(), v1::OBJECTIVE_UNSPECIFIED);
  EXPECT_EQ(echoed.policy(), v1::POLICY_UNSPECIFIED);
}

// "look" has no family, and shares a vat with two families.
std::vector<std::string> ErrorsOfVat(const std::string& look,
                                     const std::string& dark = R"("name": "")",
                                     const std::string& links = "") {
  return Errors(absl::StrCat(R"({"now": 5,
      "resources": [{"id": "vat", "capacity": 1, "defaultChangeover": 2}], "activities": [
      {"id": "look", "duration": {"fixed": 1}, )",
                             look, R"(},
      {"id": "dark", "family": "dark", "duration": {"fixed": 1}, "demands": {"vat": 1}, )",
                             dark, R"(},
      {"id": "pale", "family": "pale", "duration": {"fixed": 1}, "demands": {"vat": 1}}],
      "links": [)",
                             links, "]}"));
}

TEST(Additions, WorkThatCouldCancelAChangeoverNeedsAFamily) {
  const auto is_refused = ElementsAre(AllOf(StartsWith("activities[0].family: is required"),
                                            HasSubstr("\"look\""), HasSubstr("\"vat\"")));
  const std::string in_vat = R"("demands": {"vat": 1})";
  const std::string done = in_vat + R"(, "actualStart": 2, "actualFinish": 3)";
  EXPECT_THAT(ErrorsOfVat(in_vat), is_refused);
  EXPECT_THAT(ErrorsOfVat(R"("modes": [{"id": "out"}, {"id": "in", "demands": {"vat": 1}}])"),
              is_refused);
  EXPECT_THAT(ErrorsOfVat(done, R"("actualStart": 0, "actualFinish": 1)"), is_refused);

  EXPECT_THAT(ErrorsOfVat(R"("name": "elsewhere")"), IsEmpty());
  EXPECT_THAT(ErrorsOfVat(done), IsEmpty());
  EXPECT_THAT(ErrorsOfVat(in_vat, R"("name": "")", R"({"predecessor": "dark", "successor": "look"},
                                               {"predecessor": "pale", "successor": "look"})"),
              IsEmpty());
}

}  // namespace
}  // namespace ballast
