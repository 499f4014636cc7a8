#include <limits>

#include "absl/strings/str_cat.h"
#include "tests/core/api/refusals.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

constexpr char kTwoActivities[] = R"("activities": [{"id": "dig"}, {"id": "pour"}])";

v1::Problem TwoActivities() { return Parsed<v1::Problem>(absl::StrCat("{", kTwoActivities, "}")); }

TEST(Validation, NamesTheFaultInADuration) {
  for (const auto& [json, message] : std::vector<Case>{
           {R"("fixed": -1)", ".fixed: must not be negative, but is -1"},
           {R"("fixed": "NaN")", ".fixed: must be a finite number"},
           {R"("fixed": 2e12)", ".fixed: must be between 0 and 1e+12"},
           {R"("fixed": 1e-13)", ": is too short to simulate"},
           {R"("normal": {"mean": 1, "stddev": "Infinity"})", ".normal.stddev: must be a finite"},
           {R"("lognormal": {"stddev": 1})", ".lognormal.mean: must be between 1e-12 and"},
           {R"("uniform": {"min": 3, "max": 2})", ".uniform: min 3 is above max 2"},
           {R"("triangular": {"min": 1, "max": 2})", ".triangular: min 1 is above mode 0"},
           {R"("pert": {"mode": 3, "max": 2})", ".pert: mode 3 is above max 2"},
           {R"("discrete": {})", ".discrete.values: needs a value"},
           {R"("discrete": {"values": [1, -2]})", ".discrete.values[1]: must not be negative"},
           {R"("discrete": {"values": [1], "weights": [1, 2]})", ".discrete.weights: there are 2"},
           {R"("discrete": {"values": [1], "weights": [0]})", ".discrete.weights: must not all"}}) {
    EXPECT_THAT(Errors(absl::StrCat(R"({"activities": [{"id": "a", "duration": {)", json, "}}]}")),
                ElementsAre(AllOf(StartsWith(absl::StrCat("activities[0].duration", message)),
                                  HasSubstr("(activity \"a\")"))));
  }
}

TEST(Validation, NamesTheFaultInAnActivity) {
  for (const auto& [json, message] : std::vector<Case>{
           {R"("name": "b")", "id: is required"},
           {R"("id": "a")", "id: \"a\" is already the id of activities[0]"},
           {R"("id": "b", "demands": {"crew": -1})", "demands[\"crew\"]: must not be negative"},
           {R"("id": "b", "demands": {"crow": 1})",
            R"(demands["crow"]: there is no resource "crow"; did you mean "crew"?)"},
           {R"("id": "b", "latestFinish": -1)", "latest_finish: must not be negative"},
           {R"("id": "b", "actualFinish": 1)", "actual_finish: needs actual_start"},
           {R"("id": "b", "actualStart": 6)", "actual_start: 6 is after now, which is 5"},
           {R"("id": "b", "actualStart": 2, "actualFinish": 1)", "actual_finish: 1 is before"},
           {R"("id": "b", "remaining": {"fixed": 1})",
            "remaining: is only for an activity that"}}) {
    EXPECT_THAT(Errors(absl::StrCat(R"({"now": 5, "resources": [{"id": "crew", "capacity": 1}],
                                        "activities": [{"id": "a"}, {)",
                                    json, "}]}")),
                ElementsAre(StartsWith(absl::StrCat("activities[1].", message))));
  }
  EXPECT_THAT(Errors(R"({"activities": [{"id": "a", "actualStart": 0, "actualFinish": 0}]})"),
              ElementsAre(HasSubstr("actual_start: needs the problem's `now`")));
}

TEST(Validation, NamesTheFaultInOtherParts) {
  for (const auto& [json, message] : std::vector<Case>{
           {R"("deadline": -1)", "deadline: must not be negative"},
           {R"("resources": [{"id": "r", "capacity": -1}])", "resources[0].capacity: must not be"},
           {R"("resources": [{"id": "r"}, {"id": "r"}])", "resources[1].id: \"r\" is already"},
           {R"("links": [{"predecessor": "dig"}])", "links[0].successor: is required"},
           {R"("links": [{"predecessor": "dig", "successor": "Pour"}])",
            R"(links[0].successor: there is no activity "Pour"; did you mean "pour"?)"},
           {R"("links": [{"predecessor": "dig", "successor": "pour", "maxLag": -1}])",
            "links[0]: min_lag 0 is above max_lag -1"},
           {R"("correlations": [{"activities": ["dig", "dig"]}])",
            "correlations[0].activities[1]: \"dig\" is listed twice"},
           {R"("correlations": [{"coefficient": 1.5}])",
            "correlations[0].coefficient: must be between 0 and 1"},
           {R"("correlations": [{"activities": ["dig"], "coefficient": 0.6},
                                {"activities": ["dig", "pour"], "coefficient": 0.5}])",
            "correlations[1].coefficient: the coefficients of \"dig\" sum to 1.1"},
           {R"("riskEvents": [{"id": "e"}])", "risk_events[0].delay: is required"},
           {R"("riskEvents": [{"id": "e", "probability": 20, "delay": {"fixed": 1}}])",
            "risk_events[0].probability: must be between 0 and 1, but is 20"}}) {
    EXPECT_THAT(Errors(absl::StrCat("{", kTwoActivities, ",", json, "}")),
                ElementsAre(StartsWith(message)));
  }
}

TEST(Validation, RefusesWhatOnlyABinaryRequestCanHold) {
  v1::Problem problem = TwoActivities();
  problem.set_name("\xff");
  problem.add_activities()->set_id(std::string(257, 'x'));
  v1::Link& link = *problem.add_links();
  link.set_predecessor("dig");
  link.set_successor("pour");
  link.set_type(static_cast<v1::LinkType>(7));
  EXPECT_THAT(Lines(ValidateProblem(problem).errors()),
              ElementsAre("name: is not valid UTF-8", "activities[2].id: is longer than 256 bytes",
                          "links[0].type: 7 is not a known type"));
}

TEST(Validation, RefusesAFieldFromANewerClient) {
  const auto add_field = [](google::protobuf::Message& message) {
    message.GetReflection()->MutableUnknownFields(&message)->AddVarint(99, 1);
  };
  const std::string cause = ": is the number of a field that this version of Ballast does not know";
  v1::Problem problem = TwoActivities();
  add_field(*problem.mutable_activities(1)->mutable_duration()->mutable_uniform());
  EXPECT_EQ(Refusal(Solve(problem)), "activities[1].duration.uniform.99" + cause);
  add_field(problem);
  EXPECT_THAT(Lines(ValidateProblem(problem).errors()), ElementsAre("99" + cause));

  v1::SolveOptions options;
  add_field(*options.mutable_start_from()->add_edges());
  EXPECT_EQ(Refusal(Solve(TwoActivities(), options)), "options.start_from.edges[0].99" + cause);

  v1::Plan plan;
  add_field(plan);
  EXPECT_EQ(Refusal(EvaluatePlan(TwoActivities(), plan)), "plan.99" + cause);
}

TEST(Validation, WarnsOfALoopButNotOfAWindow) {
  const auto warnings = [](const char* back) {
    return Lines(ValidateProblem(Parsed<v1::Problem>(absl::StrCat(R"({
      "activities": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
      "links": [{"predecessor": "a", "successor": "b"}, {"predecessor": "b", "successor": "c"},
                {"predecessor": "c", "successor": "a")",
                                                                  back, "}]}")))
                     .warnings());
  };
  EXPECT_THAT(warnings(""), ElementsAre(StartsWith(R"(links[2]: "a" follows "c", but other)")));
  EXPECT_THAT(warnings(R"(, "minLag": -5)"), IsEmpty());
}

TEST(Validation, WarnsOfWorkThatStartedBeforeItsPredecessorFinished) {
  const auto warnings = [](const char* actuals) {
    return Lines(ValidateProblem(Parsed<v1::Problem>(absl::StrCat(R"({"now": 3,
      "links": [{"predecessor": "cool", "successor": "open"}],
      "activities": [{"id": "open", "duration": {"fixed": 9}, "actualStart": 2},
                     {"id": "cool", "duration": {"fixed": 2})",
                                                                  actuals, "}]}")))
                     .warnings());
  };
  EXPECT_THAT(warnings(""), ElementsAre(StartsWith(R"(links[0]: "open" follows "cool" and has)")));
  EXPECT_THAT(warnings(R"(, "actualStart": 0, "actualFinish": 2)"), IsEmpty());
}

TEST(Validation, WarnsOfWhatIsProbablyNotMeant) {
  const v1::ValidateProblemResponse findings = ValidateProblem(Parsed<v1::Problem>(R"({
    "resources": [{"id": "crew", "capacity": 1}, {"id": "idle", "capacity": 1}],
    "activities": [
      {"id": "a", "duration": {"normal": {"mean": 1, "stddev": 2}}, "demands": {"crew": 2}},
      {"id": "b", "demands": {"crew": 1}, "earliestStart": 2, "latestStart": 1}]})"));
  EXPECT_THAT(findings.errors(), IsEmpty());
  EXPECT_THAT(Lines(findings.warnings()),
              ElementsAre(HasSubstr("2 is more than the capacity of 1"), HasSubstr("are below 0"),
                          HasSubstr("is after its latest start"),
                          StartsWith("resources[1]: no activity needs it"),
                          HasSubstr("because it takes no time")));
}

TEST(Validation, AcceptsAProblemAtItsLimitsAndRefusesOnePastThem) {
  const std::string problem = absl::StrCat("{", kTwoActivities, R"(, "resources": [{"id": "r"}],
      "links": [{"predecessor": "dig", "successor": "pour"}]})");
  EXPECT_THAT(Errors(problem, {.max_activities = 2, .max_links = 1, .max_resources = 1}),
              IsEmpty());
  EXPECT_THAT(Errors(problem, {.max_activities = 1, .max_links = 0, .max_resources = 0}),
              ElementsAre("activities: there are 2 activities, and the limit is 1",
                          StartsWith("links: "), StartsWith("resources: ")));
}

TEST(Validation, KeepsTheMessageShortHoweverManyErrorsThereAre) {
  v1::Problem problem;
  for (int i = 0; i < 1000; ++i) problem.add_activities()->set_id(std::string(200, '\x1b'));
  const std::string message = Refusal(Task::ForSolving(problem, {}));
  EXPECT_LT(message.size(), 1500U);
  EXPECT_THAT(message, AllOf(HasSubstr("and at least"), testing::Not(HasSubstr("\x1b"))));
}

TEST(Validation, NamesTheFaultInOptions) {
  for (const auto& [json, message] : std::vector<Case>{
           {R"({"risk": 0})", "risk: must be above 0 and below 1"},
           {R"({"risk": 1})", "risk: must be above 0 and below 1"},
           {R"({"risk": "NaN"})", "risk: must be above 0 and below 1"},
           {R"({"lagRisk": 1.1})", "lag_risk: must be between 0 and 1"},
           {R"({"timeLimit": "0s"})", "time_limit: must be above 0"},
           {R"({"iterations": 0})", "iterations: must be between 1 and"},
           {R"({"seed": -1})", "seed: must not be negative"},
           {R"({"threads": 257})", "threads: must be between 0 and 256"},
           {R"({"paper": {"chaining": "basic"}})", "paper: applies only to METHOD_PAPER"},
           {R"({"method": "paper", "paper": {"indexParameter": 0.4}})", "paper.index_parameter"},
           {R"({"startFrom": {"startRules": [{}]}})", "start_from.start_rules[0].kind: must"}}) {
    EXPECT_THAT(Refusal(Task::ForSolving(TwoActivities(), Parsed<v1::SolveOptions>(json))),
                StartsWith(absl::StrCat("options.", message)));
  }
}

TEST(Validation, NamesTheFaultInAPlanToEvaluate) {
  for (const auto& [json, message] : std::vector<Case>{
           {R"({"edges": [{"predecessor": "dig", "successor": "x"}]})",
            "edges[0].successor: there is no activity \"x\""},
           {R"({"startRules": [{"activity": "dig", "kind": "after_finish"}]})",
            "start_rules[0].reference: is required"},
           {R"({"startRules": [{"activity": "dig", "kind": "after_start", "delay": -1}]})",
            "start_rules[0].delay: must not be negative"}}) {
    EXPECT_THAT(Refusal(Task::ForEvaluating(TwoActivities(), Parsed<v1::Plan>(json), {})),
                StartsWith(absl::StrCat("plan.", message)));
  }
}

TEST(Import, MakesOnlyPositiveFixedDurationsNormal) {
  v1::ImportProblemRequest request;
  request.set_content("ID,Duration,Min,Max\na,8,,\nb,0,,\nc,2,1,3\n");
  request.set_coefficient_of_variation(0.25);
  const v1::Problem problem = ImportProblem(request).value().problem();
  EXPECT_EQ(problem.activities(0).duration().normal().mean(), 8);
  EXPECT_EQ(problem.activities(0).duration().normal().stddev(), 2);
  EXPECT_TRUE(problem.activities(1).duration().has_fixed());
  EXPECT_TRUE(problem.activities(2).duration().has_triangular());

  request.set_stddev(std::numeric_limits<double>::infinity());
  (*request.mutable_capacities())["crew"] = -1;
  EXPECT_EQ(Refusal(ImportProblem(request)),
            "stddev: must be a finite number\ncapacities[\"crew\"]: must not be negative");
}

}  // namespace
}  // namespace ballast
