// Random shops, run from the first start to the last finish on what ConsultPlan says.

#include <gmock/gmock.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "tests/core/api/requests.h"
#include "tests/core/live/shop_floor.h"

namespace ballast {
namespace {

using testing::Each;
using testing::HasSubstr;
using testing::Not;

constexpr int kJobs = 4;
constexpr int kFeatureSets = 64;
constexpr int kMostCalls = 300;

ShopFeatures FeatureSet(int bits) {
  const auto has = [bits](int bit) { return (bits >> bit) % 2 == 1; };
  return {has(0), has(1), has(2), has(3), has(4), has(5)};
}

// A risk of a half takes few scenarios.
v1::SolveOptions Cheap() { return QuickOptions(R"({"iterations": 3, "risk": 0.5})"); }

// One that dispatches leaves the crew to its executor, whose priorities are random.
v1::Plan PlanFor(v1::Problem problem, v1::Policy policy, Random& random) {
  if (policy == v1::POLICY_DISPATCH) problem.mutable_resources()->rbegin()->set_capacity(100);
  const v1::Result result = Solve(problem, Cheap()).value();
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_FOUND);
  v1::Plan plan = result.plan();
  for (int i = 0; policy == v1::POLICY_DISPATCH && i < problem.activities_size(); ++i) {
    plan.add_priorities(problem.activities(i).id());
    plan.mutable_priorities()->SwapElements(i, random.Below(i + 1));
  }
  return plan;
}

v1::ConsultPlanResponse Ask(const ShopFloor& floor, const v1::Plan& plan,
                            bool with_forecast = false) {
  v1::ConsultPlanRequest request;
  *request.mutable_problem() = floor.record();
  *request.mutable_plan() = plan;
  *request.mutable_options() = Cheap();
  request.set_include_forecast(with_forecast);
  return ConsultPlan(request).value();
}

// Returns whether there is anything to wait for.
bool Obey(const v1::ConsultPlanResponse& answer, ShopFloor& floor) {
  for (const v1::Step& step : answer.start_now()) {
    floor.Start(step.activity(), step.mode());
    EXPECT_FALSE(floor.IsInAnOverload(step.activity())) << step.activity();
  }
  for (const v1::Step& step : answer.waiting()) EXPECT_GT(step.waits_size(), 0);
  return floor.Advance(answer.has_ask_again_at() ? std::optional(answer.ask_again_at())
                                                 : std::nullopt);
}

void StartAnything(ShopFloor& floor, Random& random) {
  const v1::Activity& activity =
      floor.record().activities(random.Below(floor.record().activities_size()));
  if (activity.has_actual_start()) return;
  const int modes = activity.modes_size();
  floor.Start(activity.id(), modes == 0 ? "" : activity.modes(random.Below(modes)).id());
}

class ExecutionTest : public testing::TestWithParam<v1::Policy> {};

INSTANTIATE_TEST_SUITE_P(Order, ExecutionTest, testing::Values(v1::POLICY_ORDER));
INSTANTIATE_TEST_SUITE_P(Dispatch, ExecutionTest, testing::Values(v1::POLICY_DISPATCH));

TEST_P(ExecutionTest, AShopThatObeysGetsTheSimulatorsTimes) {
  for (int seed = 0; seed < kFeatureSets; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const v1::Problem problem = RandomShop(kJobs, FeatureSet(seed), random);
    const v1::Plan plan = PlanFor(problem, GetParam(), random);
    ShopFloor floor(problem, random);
    for (int call = 0; call < kMostCalls; ++call) {
      const v1::ConsultPlanResponse answer = Ask(floor, plan);
      ASSERT_FALSE(answer.has_revised_plan()) << answer.DebugString();
      EXPECT_THAT(answer.warnings(), Each(Not(HasSubstr("out of order"))));
      if (!Obey(answer, floor)) break;
    }
    ASSERT_TRUE(floor.is_done());
    const Execution simulated = floor.Simulate(plan);
    for (int i = 0; i < problem.activities_size(); ++i) {
      EXPECT_NEAR(floor.record().activities(i).actual_start(), simulated.starts[i], 1e-7) << i;
    }
  }
}

TEST_P(ExecutionTest, AShopThatDisobeysIsStillLedToTheEndWithoutAnOverload) {
  int revisions = 0;
  for (int seed = 0; seed < kFeatureSets; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, /*stream=*/1);
    const ShopFeatures features = FeatureSet(seed);
    const v1::Problem problem = RandomShop(kJobs, features, random);
    v1::Plan plan = PlanFor(problem, GetParam(), random);
    ShopFloor floor(problem, random);
    bool is_stuck = false;
    for (int call = 0; call < kMostCalls && !is_stuck; ++call) {
      if (random.Chance(0.3)) StartAnything(floor, random);
      const bool with_forecast = random.Chance(0.1);
      const v1::ConsultPlanResponse answer = Ask(floor, plan, with_forecast);
      is_stuck = answer.has_conflict();
      // Only work that holds a machine can block the way for good.
      ASSERT_TRUE(!is_stuck || features.holds) << answer.DebugString();
      EXPECT_EQ(answer.forecast().has_robust_makespan(), with_forecast && !is_stuck);
      if (answer.has_revised_plan()) {
        ++revisions;
        plan = answer.revised_plan();
        EXPECT_FALSE(Ask(floor, plan).has_revised_plan());
      }
      if (!Obey(answer, floor)) break;
    }
    EXPECT_TRUE(floor.is_done() || is_stuck);
  }
  EXPECT_GT(revisions, kFeatureSets / 4);
}

TEST_P(ExecutionTest, PlansOnTheStreamKeepEveryPromise) {
  for (int seed = 0; seed < kFeatureSets; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, /*stream=*/2);
    ShopFloor floor(RandomShop(kJobs, FeatureSet(seed), random), random);
    for (int n = seed % 3; n > 0; --n) StartAnything(floor, random);
    v1::SolveOptions options = Cheap();
    options.set_policy(GetParam());
    std::vector<v1::Plan> plans;
    const auto keep = [&](const v1::Plan& plan) { plans.push_back(plan); };
    const v1::Result result = Solve(floor.record(), options, {.on_plan = keep}).value();
    EXPECT_EQ(result.has_plan(), !plans.empty());
    for (const v1::Plan& plan : plans) {
      const v1::Result checked = EvaluatePlan(floor.record(), plan, options).value();
      EXPECT_EQ(checked.outcome(), v1::OUTCOME_PLAN_FOUND) << checked.conflict().description();
      // An evaluation drops every redundant edge.
      EXPECT_EQ(checked.plan().edges_size(), plan.edges_size());
    }
  }
}

TEST_P(ExecutionTest, AnEvaluationRepeatsAReplanAfterWorkOutOfOrder) {
  int at_risk = 0;
  for (int seed = 0; seed < kFeatureSets; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, /*stream=*/3);
    ShopFloor floor(RandomShop(kJobs, FeatureSet(seed), random), random);
    for (int n = 0; n < 4; ++n) {
      StartAnything(floor, random);
      floor.Advance(floor.record().now() + 1);
    }
    v1::Problem problem = floor.record();
    for (v1::Activity& activity : *problem.mutable_activities()) {
      if (random.Chance(0.2)) activity.set_latest_finish(problem.now() + random.Uniform(3, 12));
    }
    v1::SolveOptions options = Cheap();
    options.set_policy(GetParam());
    const v1::Result solved = Solve(problem, options).value();
    if (!solved.has_plan()) continue;
    const v1::Result again = EvaluatePlan(problem, solved.plan(), options).value();
    ASSERT_EQ(again.outcome(), v1::OUTCOME_PLAN_FOUND) << again.conflict().description();
    EXPECT_NEAR(again.robust_makespan(), solved.robust_makespan(), 1e-4);
    EXPECT_NEAR(again.lag_risk().estimate(), solved.lag_risk().estimate(), 1e-4);
    at_risk += solved.lag_risk().estimate() > 0 ? 1 : 0;
  }
  EXPECT_GT(at_risk, kFeatureSets / 8);
}

v1::Plan ChoicesFor(const v1::Problem& problem, Random& random) {
  v1::Plan plan;
  plan.mutable_choices()->set_changeover_cost(1);
  for (const v1::Activity& activity : problem.activities()) {
    plan.add_priorities(activity.id());
    v1::Choices::Choice& choice = *plan.mutable_choices()->add_activities();
    choice.set_activity(activity.id());
    for (int k = 0; k < std::max(1, activity.modes_size()); ++k) {
      v1::Choices::Way& way = *choice.add_ways();
      if (!activity.modes().empty()) way.set_mode(activity.modes(k).id());
      way.set_key(random.Uniform(0, 2));
      way.set_duration(1);
    }
  }
  return plan;
}

TEST(ChoosingLive, AShopIsLedToTheEndWithoutAnOverloadWhetherItObeysOrNot) {
  int plans = 0;
  for (int seed = 0; seed < kFeatureSets; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, /*stream=*/4);
    const v1::Problem problem = RandomShop(kJobs, FeatureSet(seed), random);
    const v1::Result checked =
        EvaluatePlan(problem, ChoicesFor(problem, random), Cheap()).value_or(v1::Result());
    if (!checked.has_plan()) continue;
    ++plans;
    ShopFloor floor(problem, random);
    const double disobedience = random.Chance(0.5) ? 0.3 : 0;
    v1::Plan plan = checked.plan();
    v1::ConsultPlanResponse answer;
    for (int call = 0; call < kMostCalls; ++call) {
      if (random.Chance(disobedience)) StartAnything(floor, random);
      answer = Ask(floor, plan);
      if (answer.has_revised_plan()) plan = answer.revised_plan();
      if (!Obey(answer, floor)) break;
    }
    EXPECT_TRUE(floor.is_done() || (disobedience > 0 && answer.has_conflict()));
  }
  EXPECT_GT(plans, kFeatureSets / 4);
}

// The share of runs in which a shop that obeys finishes after the P90 that was forecast.
double ShareOfLateRuns(const std::string& json) {
  constexpr int kRuns = 1000;
  const v1::Result forecast = Solved(json);
  Random random(1);
  int late = 0;
  for (int run = 0; run < kRuns; ++run) {
    ShopFloor floor(Parsed<v1::Problem>(json), random);
    for (int call = 0; call < kMostCalls && Obey(Ask(floor, forecast.plan()), floor);) ++call;
    EXPECT_TRUE(floor.is_done());
    late += floor.record().now() > forecast.robust_makespan() + 1e-4 ? 1 : 0;
  }
  return static_cast<double>(late) / kRuns;
}

TEST(Foresight, AShopThatObeysKeepsTheForecastDate) {
  const std::string activities = R"({"activities": [
      {"id": "a", "duration": {"lognormal": {"mean": 10, "stddev": 4}}},
      {"id": "b", "duration": {"fixed": 1}}, {"id": "c", "duration": {"fixed": 20}}], "links": [)";
  for (
      const char* links : {
          R"({"predecessor": "a", "successor": "c", "minLag": -3, "foreseen": true})",
          R"({"predecessor": "a", "successor": "b"},
              {"predecessor": "b", "successor": "c", "minLag": -4, "foreseen": true})",
          R"({"predecessor": "c", "successor": "a", "type": "FINISH_TO_FINISH", "foreseen": true})",
      }) {
    EXPECT_LE(ShareOfLateRuns(activities + links + "]}"), 0.1) << links;
  }
}

}  // namespace
}  // namespace ballast
