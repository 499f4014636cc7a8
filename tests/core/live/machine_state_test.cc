// What a machine is set up for, and machines that are down.

#include <gmock/gmock.h>

#include <stop_token>
#include <string>

#include "absl/strings/str_cat.h"
#include "ballast/errors.h"
#include "core/api/consultation.h"
#include "core/base/random.h"
#include "tests/core/api/requests.h"

namespace ballast {
namespace {

using testing::ElementsAre;

// The vat last had family A, until 10, and takes 30 to change over.
v1::Problem Vat(double now, const std::string& state = "") {
  return Parsed<v1::Problem>(absl::StrCat(
      R"({"now": )", now, R"(, "resources": [{"id": "vat", "capacity": 1, "defaultChangeover": 30)",
      state, R"(}],
      "activities": [{"id": "old", "family": "A", "duration": {"fixed": 10}, "demands": {"vat": 1}, "actualStart": 0, "actualFinish": 10},
                     {"id": "new", "family": "B", "duration": {"fixed": 10}, "demands": {"vat": 1}}]})"));
}

v1::Result PlanOf(const v1::Problem& problem, const v1::Plan* earlier = nullptr) {
  v1::SolveOptions options = QuickOptions();
  if (earlier != nullptr) *options.mutable_start_from() = *earlier;
  return Solve(problem, options).value();
}

double StartIn(const v1::Result& result) { return result.activities(1).nominal_start(); }

TEST(Changeover, IsMadeOnlyIfTheCallerSaysSoOrThePlanCalledForIt) {
  EXPECT_EQ(StartIn(PlanOf(Vat(100))), 130);
  EXPECT_EQ(StartIn(PlanOf(Vat(100, R"(, "setUpFor": "B")"))), 100);
  EXPECT_EQ(StartIn(PlanOf(Vat(100, R"(, "setUpFor": "B", "setUpAt": 112)"))), 112);
  EXPECT_EQ(StartIn(PlanOf(Vat(100, R"(, "setUpFor": "C", "setUpAt": 112)"))), 142);

  const v1::Plan at_90 = PlanOf(Vat(90)).plan();
  const v1::Result at_100 = PlanOf(Vat(100), &at_90);
  EXPECT_EQ(StartIn(at_100), 120);
  EXPECT_EQ(StartIn(PlanOf(Vat(110), &at_100.plan())), 120);
  EXPECT_EQ(StartIn(PlanOf(Vat(110, R"(, "setUpFor": "A")"), &at_100.plan())), 140);
}

TEST(Changeover, IsRememberedOnAnotherClock) {
  const auto on_clock = [](v1::Problem problem, const char* start) {
    problem.set_time_unit("minutes");
    problem.set_start_date(start);
    return problem;
  };
  const v1::Plan plan = PlanOf(on_clock(Vat(90), "2027-03-01T06:00")).plan();
  EXPECT_EQ(StartIn(PlanOf(on_clock(Vat(40), "2027-03-01T07:00"), &plan)), 60);
}

TEST(Changeover, ThatAPlanCalledForIsUndoneForOtherWork) {
  const v1::Plan plan = PlanOf(Vat(90)).plan();
  v1::Problem problem = Vat(100);
  problem.mutable_activities(1)->set_id("rush");
  problem.mutable_activities(1)->set_family("A");
  *problem.add_activities() = Vat(0).activities(1);
  problem.add_links()->set_predecessor("rush");
  problem.mutable_links(0)->set_successor("new");
  EXPECT_EQ(StartIn(PlanOf(problem, &plan)), 150);
}

TEST(Changeover, IsNotForgottenWhenItsWorkIsCancelledOrItsMachineIsDown) {
  const v1::Plan plan = PlanOf(Vat(100)).plan();
  v1::Problem with_rush = Vat(140);
  with_rush.mutable_activities(1)->set_id("rush");
  with_rush.mutable_activities(1)->set_family("A");
  EXPECT_EQ(StartIn(PlanOf(with_rush, &plan)), 170);

  v1::Problem cancelled = Vat(135);
  cancelled.mutable_activities()->RemoveLast();
  for (const v1::Problem& meanwhile : {cancelled, Vat(135, R"(, "down": true)")}) {
    const v1::ConsultPlanResponse answer =
        Consulted(with_rush, Consulted(meanwhile, plan).revised_plan());
    ASSERT_EQ(answer.changeovers_size(), 1);
    EXPECT_EQ(answer.changeovers(0).from(), "B");
    EXPECT_EQ(answer.ask_again_at(), 170);
  }
}

TEST(Changeover, IsNotMadeForWorkThatIsStranded) {
  const v1::Plan meanwhile =
      Consulted(Vat(100, R"(, "down": true)"), PlanOf(Vat(100)).plan()).revised_plan();
  EXPECT_EQ(Consulted(Vat(200), meanwhile).ask_again_at(), 230);
}

TEST(Changeover, ThatHasBegunIsFinishedBeforeAnother) {
  const v1::Plan plan = PlanOf(Vat(100)).plan();
  v1::Problem problem = Vat(110);
  problem.mutable_activities(1)->set_id("rush");
  problem.mutable_activities(1)->set_family("C");
  const v1::Result result = PlanOf(problem, &plan);
  EXPECT_EQ(result.activities(1).nominal_changeover_start(), 130);
  EXPECT_EQ(result.resources(0).sequence(1).changeover().start(), 130);
  EXPECT_EQ(StartIn(result), 160);
}

TEST(Changeover, IsCalledForUntilItIsOver) {
  const v1::Plan plan = PlanOf(Vat(100)).plan();
  for (const double now : {100, 115}) {
    const v1::ConsultPlanResponse answer = Consulted(Vat(now), plan);
    ASSERT_EQ(answer.changeovers_size(), 1);
    EXPECT_EQ(answer.changeovers(0).ShortDebugString(),
              R"(resource: "vat" activity: "new" from: "A" to: "B" start: 100 end: 130 time: 30)");
    EXPECT_EQ(answer.ask_again_at(), 130);
    EXPECT_FALSE(answer.has_revised_plan());
  }
  EXPECT_EQ(Consulted(Vat(130), plan).changeovers_size(), 0);
  EXPECT_EQ(Consulted(Vat(130), plan).start_now_size(), 1);
}

// `bore` needs the lathe, and `mix` keeps the tank until it starts. `turn` can use the mill
// instead.
v1::Problem Workshop() {
  return Parsed<v1::Problem>(R"({"now": 0,
      "resources": [{"id": "lathe", "capacity": 1}, {"id": "mill", "capacity": 1}, {"id": "tank", "capacity": 1}],
      "activities": [
        {"id": "turn", "modes": [{"id": "fast", "duration": {"fixed": 1}, "demands": {"lathe": 1}},
                                 {"id": "slow", "duration": {"fixed": 90}, "demands": {"mill": 1}}]},
        {"id": "mix", "duration": {"fixed": 5}, "demands": {"tank": 1}, "holds": [{"until": "bore", "end": "START"}]},
        {"id": "bore", "duration": {"fixed": 5}, "demands": {"lathe": 1}},
        {"id": "rinse", "duration": {"fixed": 5}, "demands": {"tank": 1}}],
      "links": [{"predecessor": "mix", "successor": "bore"}]})");
}

std::vector<std::string> StartsOf(const v1::ConsultPlanResponse& answer) {
  std::vector<std::string> starts;
  for (const v1::Step& step : answer.start_now()) starts.push_back(step.activity() + step.mode());
  std::ranges::sort(starts);
  return starts;
}

std::vector<std::string> StrandedIn(const v1::ConsultPlanResponse& answer) {
  const auto found =
      std::ranges::find(answer.findings(), v1::Finding::CODE_STRANDED, &v1::Finding::code);
  if (found == answer.findings().end()) return {};
  return {found->activities().begin(), found->activities().end()};
}

TEST(Down, WorkMovesOffTheMachineOrIsStrandedUntilItIsBack) {
  v1::Problem problem = Workshop();
  const v1::Plan plan = PlanOf(problem).plan();
  problem.mutable_resources(0)->set_down(true);
  const v1::ConsultPlanResponse answer = Consulted(problem, plan);
  EXPECT_THAT(StartsOf(answer), ElementsAre("rinse", "turnslow"));
  EXPECT_THAT(StrandedIn(answer), ElementsAre("mix", "bore"));
  EXPECT_FALSE(Consulted(problem, answer.revised_plan()).has_revised_plan());
  EXPECT_THAT(StartsOf(Consulted(Workshop(), answer.revised_plan())),
              testing::Contains("turnfast"));
}

TEST(Down, AMachineLosesItsWorkForABreakAndGetsItsShareBack) {
  auto problem = Parsed<v1::Problem>(R"({"now": 0, "calendars": [{"id": "repair"}], "resources": [
      {"id": "m1", "capacity": 1, "calendar": "repair"}, {"id": "m2", "capacity": 1}]})");
  for (int i = 0; i < 40; ++i) {
    *problem.add_activities() = Parsed<v1::Activity>(absl::StrCat(R"({"id": ")", i, R"(",
        "duration": {"uniform": {"min": 8, "max": 12}},
        "modes": [{"id": "1", "demands": {"m1": 1}}, {"id": "2", "demands": {"m2": 1}}]})"));
  }
  v1::Problem broken = problem;
  broken.mutable_calendars(0)->add_breaks()->set_end(1000);
  const auto work_of_m1 = [](const v1::Plan& plan) {
    return std::ranges::count(plan.baseline().activities(), "1", &v1::Baseline::Entry::mode);
  };
  for (const char* options : {R"({"policy": "ORDER"})", R"({"policy": "DISPATCH"})"}) {
    SCOPED_TRACE(options);
    const v1::Plan plan = Solve(problem, QuickOptions(options)).value().plan();
    const v1::Plan meanwhile = Consulted(broken, plan).revised_plan();
    EXPECT_EQ(meanwhile.baseline().activities_size(), 40);
    EXPECT_EQ(work_of_m1(meanwhile), 0);
    EXPECT_EQ(work_of_m1(Consulted(problem, meanwhile).revised_plan()), 20);
  }
}

TEST(Down, StrandedWorkKeepsWhatItHas) {
  v1::Problem problem = Workshop();
  const v1::Plan plan = PlanOf(problem).plan();
  problem.mutable_resources(0)->set_down(true);
  problem.mutable_activities(0)->set_actual_start(0);
  problem.mutable_activities(0)->set_actual_mode("fast");
  problem.mutable_activities(1)->set_actual_start(0);
  const v1::ConsultPlanResponse answer = Consulted(problem, plan);
  EXPECT_THAT(answer.pause_now(), ElementsAre("turn"));
  EXPECT_THAT(StrandedIn(answer), ElementsAre("turn", "bore", "rinse"));
  EXPECT_EQ(answer.start_now_size(), 0);
}

TEST(Down, NoDateIsGivenWhileWorkIsStranded) {
  v1::Problem problem = Workshop();
  problem.mutable_resources(0)->set_down(true);
  const v1::Finding error = ErrorsOf(Solve(problem).status()).at(0);
  EXPECT_EQ(error.code(), v1::Finding::CODE_STRANDED);
  EXPECT_EQ(error.field(), "resources[0].down");
  EXPECT_EQ(ValidateProblem(problem).errors().at(0).code(), v1::Finding::CODE_STRANDED);
  problem.mutable_activities(2)->clear_demands();
  EXPECT_EQ(PlanOf(problem).activities(0).mode(), "slow");
}

// Its check takes far more steps than there are between two looks at the clock: ten long chains of
// work, each of which has a unit of every crew to itself.
v1::ConsultPlanRequest LongToCheck() {
  constexpr int kCount = 8000;
  constexpr int kChains = 10;
  constexpr int kCrews = 400;
  v1::ConsultPlanRequest request;
  v1::Problem& problem = *request.mutable_problem();
  for (int r = 0; r < kCrews; ++r) {
    problem.add_resources()->set_id(absl::StrCat(r));
    problem.mutable_resources(r)->set_capacity(kChains);
  }
  Random random(1);
  for (int i = 0; i < kCount; ++i) {
    v1::Activity& activity = *problem.add_activities();
    activity.set_id(absl::StrCat(i));
    activity.mutable_duration()->set_fixed(1);
    for (int k = 0; k < 3; ++k)
      (*activity.mutable_demands())[absl::StrCat(random.Below(kCrews))] = 1;
    if (i < kChains) continue;
    v1::Edge& edge = *request.mutable_plan()->add_edges();
    edge.set_predecessor(absl::StrCat(i - kChains));
    edge.set_successor(activity.id());
  }
  return request;
}

TEST(Consultation, KeepsToItsTimeLimitAndHearsACancelWhileItChecksThePlan) {
  v1::ConsultPlanRequest request = LongToCheck();
  std::stop_source stop;
  stop.request_stop();
  EXPECT_TRUE(
      absl::IsCancelled(Consultation::Of(request, {}, {.cancel = stop.get_token()}).status()));
  request.mutable_options()->mutable_time_limit()->set_nanos(1000);
  EXPECT_TRUE(absl::IsDeadlineExceeded(Consultation::Of(request).status()));
}

}  // namespace
}  // namespace ballast
