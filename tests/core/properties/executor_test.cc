// The dispatcher against a slow executor, on plans from the search and on plans that none would
// make.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/plan/dispatch/deadlock.h"
#include "core/plan/dispatch/dispatcher.h"
#include "core/plan/start_rules.h"
#include "tests/core/api/requests.h"
#include "tests/core/properties/properties.h"
#include "tests/core/properties/random_plant.h"
#include "tests/core/properties/slow_executor.h"

namespace ballast {
namespace {

constexpr int kScenarios = 4;

// How often the tests met what they are about.
struct Coverage {
  int choosing = 0;
  int choosing_with_holds = 0;
  int orders_on_shifts = 0;
  int pauses = 0;
  int overloads = 0;
};

// Only work that cannot pause, or has lost its units for good, may overload, and that is a miss.
void ExpectOverloadsAreMisses(const Problem& problem, const SlowRun& run, const Execution& fast) {
  for (const int i : run.overloading) {
    const Option& option = problem.model().options(i)[run.times.modes[i]];
    EXPECT_TRUE(problem.activity(i).on_break != OnBreak::kPause ||
                fast.finishes[i] > option.last_chance.time)
        << i;
    EXPECT_TRUE(std::ranges::count(fast.overruns, i) > 0 ||
                fast.finishes[i] > problem.activity(i).latest_finish.value_or(kInfinity))
        << i;
  }
}

void ExpectSameExecutions(const Problem& problem, const Plan& plan, Random& random,
                          Coverage& seen) {
  seen.choosing += plan.chooses() ? 1 : 0;
  seen.choosing_with_holds += plan.chooses() && problem.uses(kHolds) ? 1 : 0;
  seen.orders_on_shifts += plan.dispatches() ? 0 : 1;
  Dispatcher dispatcher(problem, plan, {.rows = DurationRows::kByOption});
  for (int s = 0; s < kScenarios; ++s) {
    std::vector<float> durations;
    for (int i = 0; i < problem.activity_count(); ++i) {
      for (const Option& option : problem.model().options(i)) {
        durations.push_back(
            static_cast<float>(random.Chance(0.5) ? option.shortest : option.longest));
      }
    }
    SCOPED_TRACE(testing::PrintToString(durations));
    const SlowRun slow = ExecuteSlowly(problem, plan, durations);
    ASSERT_FALSE(slow.is_deadlocked);
    const Execution& fast = dispatcher.Run(durations.data(), /*stride=*/1);
    ASSERT_EQ(fast.starts, slow.times.starts);
    ASSERT_EQ(fast.finishes, slow.times.finishes);
    if (plan.chooses()) {
      ASSERT_TRUE(fast.modes.empty() || fast.modes == slow.times.modes);
      ASSERT_EQ(fast.changeover_starts, slow.times.changeover_starts);
    }
    ExpectOverloadsAreMisses(problem, slow, fast);
    seen.pauses += static_cast<int>(fast.pauses.size());
    seen.overloads += slow.overloading.empty() ? 0 : 1;
  }
}

// Calls `check` with about `count` valid plants, which are the same in every run.
template <typename Check>
void ForPlants(int count, Check check) {
  for (int seed = 0; seed < Scaled(count) && !testing::Test::HasFailure(); ++seed) {
    Random random(seed);
    const v1::Problem stated = RandomPlant(random);
    SCOPED_TRACE(JsonOf(stated));
    if (const absl::StatusOr<Problem> problem = ToProblem(stated); problem.ok())
      check(stated, *problem, random);
  }
}

// Keys are small whole numbers, so that ties are common.
Plan RandomChoices(const Problem& problem, Random& random) {
  Plan plan{.rules = RuleDeriver(problem).LinkRules(), .modes = problem.Modes()};
  plan.priorities = RankingOf(problem, plan);
  random.Shuffle(plan.priorities);
  plan.choices = {.changeover_cost = 0.5 * random.Below(4), .idle_cost = 0.5 * random.Below(4)};
  const std::vector<bool> is_paced = PacedActivities(problem);
  for (int i = 0; i < problem.activity_count(); ++i) {
    plan.choices.notices.push_back(std::max(0, random.Between(-3, 3)));
    for (int mode = 0; const Option& option : problem.model().options(i)) {
      if (mode == problem.mode(i) ||
          (!is_paced[i] && (option.longest > 0) == problem.can_take_time(i))) {
        plan.choices.ways.push_back({i, mode, 1.0 * random.Below(4), option.nominal});
      }
      ++mode;
    }
  }
  return plan;
}

bool DemandsFit(const Problem& problem) {
  return std::ranges::all_of(problem.data().activities, [&](const Activity& activity) {
    return std::ranges::all_of(activity.demands, [&](const Demand demand) {
      return demand.units <= problem.capacity(demand.resource);
    });
  });
}

TEST(Executor, AnyChoicesThatCannotDeadlockRunAsTheProtosSay) {
  Coverage seen;
  ForPlants(2000, [&](const v1::Problem&, const Problem& problem, Random& random) {
    if (!DemandsFit(problem)) return;
    const Plan plan = RandomChoices(problem, random);
    SCOPED_TRACE(JsonOf(ToMessage(plan, problem)));
    if (CircleOfWaits(problem, plan).empty()) ExpectSameExecutions(problem, plan, random, seen);
  });
  EXPECT_GT(seen.choosing, 500);
  EXPECT_GT(seen.choosing_with_holds, 50);
  EXPECT_GT(seen.pauses, 200);
  EXPECT_GT(seen.overloads, 50);
}

TEST(Executor, SequencesThatBreakACircleOfWaitsNeverDeadlock) {
  Coverage seen;
  ForPlants(16000, [&](const v1::Problem&, const Problem& problem, Random& random) {
    if (!DemandsFit(problem)) return;
    Plan plan = RandomChoices(problem, random);
    if (CircleOfWaits(problem, plan).empty()) return;
    std::vector<Edge> sequence;
    for (int i = 1; i < problem.activity_count(); ++i) {
      for (int k = 0; k < i; ++k) {
        if (random.Chance(0.9)) sequence.push_back({k, i, End::kStart});
      }
    }
    plan.rules = RuleDeriver(problem).LinkRules(sequence);
    SCOPED_TRACE(JsonOf(ToMessage(plan, problem)));
    if (!plan.rules.empty() && CircleOfWaits(problem, plan).empty())
      ExpectSameExecutions(problem, plan, random, seen);
  });
  EXPECT_GT(seen.choosing_with_holds, 50);
}

TEST(Executor, PlansFromTheSearchRunAsTheProtosSay) {
  Coverage seen;
  ForPlants(120, [&](const v1::Problem& stated, const Problem& problem, Random& random) {
    v1::SolveOptions options = QuickOptions(R"({"iterations": 20, "risk": 0.5, "lagRisk": 1})");
    if (random.Chance(0.6)) options.set_policy(v1::POLICY_DISPATCH);
    if (random.Chance(0.5)) options.set_objective(v1::OBJECTIVE_TARDINESS);
    const absl::StatusOr<v1::Result> result = Solve(stated, options);
    if (!result.ok()) return;
    EXPECT_THAT(result->warnings(), testing::Each(testing::Not(testing::HasSubstr("withheld"))));
    if (!result->has_plan()) return;
    Findings findings;
    Plan plan = ToPlan(result->plan(), problem, UnknownIds::kRefuse, {}, "plan", findings);
    ASSERT_EQ(findings.error_count(), 0);
    const Problem in_modes = problem.InModes(plan.modes);
    if (!NeedsDispatcher(in_modes, plan)) return;
    for (StartRule& rule : plan.rules) rule.delay = std::ceil(rule.delay);
    for (double& notice : plan.choices.notices) notice = std::round(notice);
    SCOPED_TRACE(JsonOf(ToMessage(plan, problem)));
    ExpectSameExecutions(in_modes, plan, random, seen);
  });
  EXPECT_GT(seen.choosing, 5);
  EXPECT_GT(seen.orders_on_shifts, 30);
  EXPECT_GT(seen.pauses, 5);
}

TEST(Executor, ASolveOfAPlantIsRepeatedByEvaluatingItsPlan) {
  int plans = 0;
  ForPlants(40, [&](const v1::Problem& stated, const Problem&, Random&) {
    const v1::SolveOptions options =
        QuickOptions(R"({"iterations": 20, "risk": 0.5, "policy": "DISPATCH"})");
    const v1::Result solved = Solve(stated, options).value_or(v1::Result());
    if (!solved.has_plan()) return;
    ++plans;
    const v1::Result again = EvaluatePlan(stated, solved.plan(), options).value();
    ASSERT_TRUE(again.has_plan()) << again.conflict().description();
    EXPECT_EQ(again.robust_makespan(), solved.robust_makespan());
    EXPECT_EQ(again.lag_risk().estimate(), solved.lag_risk().estimate());
    EXPECT_LE(solved.lower_bound(), solved.robust_makespan());
  });
  EXPECT_GT(plans, 20);
}

}  // namespace
}  // namespace ballast
