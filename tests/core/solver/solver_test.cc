#include "core/solver/solver.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <stop_token>

#include "core/check/plan_check.h"
#include "core/temporal/temporal_network.h"
#include "tests/support/controllability.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using Outcome = Solution::Outcome;

SolverSettings WithIterations(int64_t iterations, int threads = 1) {
  return {.search = {.iterations = iterations, .threads = threads, .seed = 1}};
}

void ExpectSound(const Problem& problem, Solution solution) {
  ASSERT_EQ(solution.outcome, Outcome::kPlanFound);
  EXPECT_FALSE(CheckEdges(problem, solution.plan.edges));
  EXPECT_FALSE(CheckRules(problem, solution.plan));
  EXPECT_LE(solution.lower_bound, solution.assessment.robust_makespan);
}

// Calls `visit` with every set of edges that orders each pair one way, the other or not at all.
template <typename Visit>
void ForEachOrder(int count, const Visit& visit) {
  int choices = 1;
  for (int pair = 0; pair < count * (count - 1) / 2; ++pair) choices *= 3;
  for (int choice = 0; choice < choices; ++choice) {
    std::vector<Edge> edges;
    for (int rest = choice, i = 0; i < count; ++i) {
      for (int j = 0; j < i; ++j, rest /= 3) {
        if (rest % 3 > 0) edges.push_back(rest % 3 == 1 ? Edge{i, j} : Edge{j, i});
      }
    }
    visit(edges);
  }
}

// The least nominal makespan of any safe order, or infinity.
double LeastMakespan(const Problem& problem) {
  double least = std::numeric_limits<double>::infinity();
  TemporalNetwork network(problem);
  ForEachOrder(problem.activity_count(), [&](std::span<const Edge> edges) {
    if (!network.Reset(problem.planning_durations(), edges) || network.Makespan() >= least) return;
    if (!CheckEdges(problem, edges)) least = network.Makespan();
  });
  return least;
}

bool HasControllableOrder(const Problem& problem) {
  bool found = false;
  TemporalNetwork network(problem);
  ForEachOrder(problem.activity_count(), [&](std::span<const Edge> edges) {
    found = found || (network.Reset(problem.planning_durations(), edges) &&
                      !CheckEdges(problem, edges) && IsControllable(problem, edges));
  });
  return found;
}

TEST(SolveTest, VerdictAgreesWithTryingEveryOrder) {
  Random random(1);
  int plans = 0;
  for (int trial = 0; trial < 150 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem(RandomBoundedProblem(random.Between(1, 4), random));
    const Solution solution = Solve(problem, WithIterations(trial % 2 == 0 ? 1 : 100), {});
    if (std::isinf(LeastMakespan(problem))) {
      EXPECT_EQ(solution.outcome, Outcome::kInfeasible);
    } else {
      ExpectSound(problem, solution);
      ++plans;
    }
  }
  EXPECT_GT(plans, 40);
  EXPECT_LT(plans, 140);
}

TEST(SolveTest, WithoutUncertaintyFindsAndProvesTheLeastMakespan) {
  Random random(2);
  for (int trial = 0; trial < 150 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    ProblemData data = RandomBoundedProblem(4, random);
    for (Activity& activity : data.activities) {
      activity.duration = Distribution(Fixed{activity.duration.nominal()});
    }
    const Problem problem(data);
    const double least = LeastMakespan(problem);
    if (std::isinf(least)) continue;
    const Solution solution = Solve(problem, WithIterations(5000), {});
    ExpectSound(problem, solution);
    EXPECT_NEAR(solution.assessment.robust_makespan, least, 1e-4);
    EXPECT_NEAR(solution.lower_bound, least, 1e-4);
    EXPECT_EQ(solution.assessment.scenario_count, 0);
  }
}

TEST(SolveTest, ALagRiskOfZeroIsMetWheneverSomeOrderIsControllable) {
  Random random(3);
  SolverSettings settings = WithIterations(1500);
  settings.search.lag_risk = 0;
  for (int trial = 0, controllable = 0; controllable < 100 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem(RandomBoundedProblem(random.Between(2, 4), random));
    if (!problem.has_missable_lags() || !HasControllableOrder(problem)) continue;
    ++controllable;
    const Solution solution = Solve(problem, settings, {});
    ExpectSound(problem, solution);
    EXPECT_EQ(solution.assessment.lag_risk.upper, 0);
    for (const std::vector<double>& durations : CornersAndInside(problem, random)) {
      EXPECT_TRUE(MissedLags(problem, solution.plan.rules, durations).empty());
    }
  }
}

TEST(SolveTest, AHopelessLagDoesNotLeaveTheOthersUnprotected) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(1);
  const int delivery = builder.AddActivity(Uniform{1, 3});
  builder.data().activities[delivery].latest_finish = 2;  // Missed half the time, whatever we do.
  const int other_slab = builder.AddActivity(Uniform{6, 10}, {{crew, 1}});
  builder.data().activities[other_slab].latest_start = 0;
  const int pour = builder.AddActivity(Uniform{3, 4});
  const int finish = builder.AddActivity(Fixed{2}, {{crew, 1}});
  builder.AddLink(FinishOf(pour), StartOf(finish), 0, 2);
  const Solution solution = Solve(builder.Build(), WithIterations(500), {});
  EXPECT_NEAR(solution.assessment.lag_risk.expected_misses, 0.5, 0.02);
}

// A job shop in which some steps must follow closely, and some need one of two fitters.
ProblemData ShopWithLagsAndCrew(Random& random) {
  ProblemData data = RandomJobShop(5, 5, 0.2, random);
  data.resources.push_back({"fitters", 2});
  for (size_t k = 0; k < data.links.size(); k += 4) data.links[k].max_lag = 30;
  for (size_t i = 0; i < data.activities.size(); i += 2) {
    data.activities[i].demands.push_back({5, 1});
  }
  return data;
}

TEST(SolveTest, TheSameSeedAndThreadsGiveTheSamePlan) {
  Random random(4);
  for (const ProblemData& data : {RandomJobShop(7, 7, 0.5, random), ShopWithLagsAndCrew(random)}) {
    const Problem problem(data);
    for (const int threads : {1, 3}) {
      const Solution first = Solve(problem, WithIterations(400, threads), {});
      const Solution second = Solve(problem, WithIterations(400, threads), {});
      ExpectSound(problem, first);
      EXPECT_EQ(first.plan.rules, second.plan.rules);
      EXPECT_EQ(first.stop_reason, StopReason::kIterationLimit);
      EXPECT_EQ(first.iterations, 400 * threads);
    }
  }
}

TEST(SolveTest, StreamsEachBetterPlanAndReturnsTheBestOnACancel) {
  Random random(5);
  const Problem problem(RandomJobShop(8, 8, 0.5, random));
  std::stop_source stop;
  std::vector<double> makespans;
  const Solution solution = Solve(problem, {}, Deadline(std::nullopt, stop.get_token()),
                                  [&](Phase, const SearchProgress& now) {
                                    if (now.improved_plan != nullptr) {
                                      makespans.push_back(now.robust_makespan.value());
                                    }
                                    if (makespans.size() == 3) stop.request_stop();
                                  });
  ExpectSound(problem, solution);
  EXPECT_EQ(solution.stop_reason, StopReason::kCancelled);
  EXPECT_TRUE(std::ranges::is_sorted(makespans, std::greater()));
  EXPECT_NEAR(solution.assessment.robust_makespan / makespans.back(), 1, 0.02);
}

TEST(SolveTest, WithNoLimitItStopsOnAStall) {
  Random random(6);
  const Problem problem(RandomJobShop(4, 4, 0.5, random));
  const Solution solution = Solve(problem, {.search = {.stop_on_stall = true}}, {});
  ExpectSound(problem, solution);
  EXPECT_EQ(solution.stop_reason, StopReason::kStalled);
}

TEST(SolveTest, ATinyProblemIsNotGivenUpAfterAFewSteps) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(1);
  const int patch = builder.AddActivity(Uniform{2, 10}, {{crew, 1}});
  const int pour = builder.AddActivity(Uniform{3, 4});
  const int finish = builder.AddActivity(Fixed{2}, {{crew, 1}});
  builder.data().activities[patch].latest_start = 0;
  builder.data().activities[pour].earliest_start = 1;
  builder.AddLink(FinishOf(pour), StartOf(finish), 0, 2);
  const Problem problem = builder.Build();
  const SearchSettings search{.risk = 0.3, .lag_risk = 0.3, .stop_on_stall = true, .seed = 93};
  EXPECT_LT(Solve(problem, {.search = search}, {}).assessment.robust_makespan, 9.7);
}

TEST(SolveTest, StopsAtOnceWhenThePlanMeetsTheLowerBound) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  for (int i = 0; i < 4; ++i) builder.AddActivity(Normal{100, 10}, {{machine, 1}});
  const Solution solution = Solve(builder.Build(), WithIterations(1'000'000), {});
  EXPECT_EQ(solution.stop_reason, StopReason::kProven);
  EXPECT_NEAR(solution.assessment.robust_makespan, 400 + 1.2816 * 20, 0.6);
}

TEST(SolveTest, AnEmptyProjectTakesNoTime) {
  const Solution solution = Solve(Problem({}), WithIterations(10), {});
  EXPECT_EQ(solution.outcome, Outcome::kPlanFound);
  EXPECT_EQ(solution.assessment.robust_makespan, 0);
}

TEST(SolveTest, TheUnitOfTimeDoesNotMatter) {
  std::vector<double> makespans;
  for (const double unit : {1.0, 86'400.0, 1e-4}) {
    Random random(7);
    ProblemData data = RandomJobShop(6, 6, 0.5, random);
    for (Activity& activity : data.activities) {
      const auto [mean, stddev] = std::get<Normal>(activity.duration.shape());
      activity.duration = Distribution(Normal{unit * mean, unit * stddev});
    }
    const Solution solution = Solve(Problem(data), WithIterations(10'000), {});
    makespans.push_back(solution.assessment.robust_makespan / unit);
  }
  EXPECT_NEAR(std::ranges::max(makespans) / std::ranges::min(makespans), 1, 0.003);
}

// With no resource to order, only the covers are searched.
TEST(SolveTest, TheUnitOfTimeDoesNotMatterWithoutResources) {
  std::vector<double> makespans;
  for (const double unit : {1.0, 0x1p-16, 0x1p16}) {  // Powers of two change no rounding.
    ProblemBuilder builder;
    for (int i = 0; i < 12; i += 3) {
      const int slab = builder.AddActivity(Normal{(10 + i) * unit, 2 * unit});
      const int mix = builder.AddActivity(Normal{3 * unit, 0.3 * unit});
      const int pour = builder.AddActivity(Fixed{unit});
      builder.AddPrecedence(slab, pour);
      builder.AddLink(FinishOf(mix), StartOf(pour), 0, 2 * unit);
      if (i > 0) builder.AddPrecedence(slab - 1, slab);
    }
    const Solution solution = Solve(builder.Build(), WithIterations(300), {});
    makespans.push_back(solution.assessment.robust_makespan / unit);
  }
  EXPECT_NEAR(std::ranges::max(makespans) / std::ranges::min(makespans), 1, 1e-6);
}

TEST(SolveTest, ATinyDurationBesideAHugeOneStillFitsItsTightLag) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(1);
  builder.AddActivity(Fixed{1e9});
  const int tiny = builder.AddActivity(Fixed{1e-6}, {{crew, 1}});
  const int next = builder.AddActivity(Fixed{1}, {{crew, 1}});
  builder.AddLink(StartOf(tiny), StartOf(next), 0, 1e-6);
  const Problem problem = builder.Build();
  ExpectSound(problem, Solve(problem, WithIterations(10), {}));
}

TEST(StartFromTest, KeepsAnEarlierOrderWhereChangingItGainsNothing) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  for (int i = 0; i < 4; ++i) builder.AddActivity(Uniform{1, 3}, {{machine, 1}});
  for (int i = 0; i < 3; ++i) builder.AddActivity(Uniform{10, 30}, {{builder.AddResource(1), 1}});
  SolverSettings settings = WithIterations(2000);
  settings.search.start_from = Plan{.edges = {{2, 0}, {0, 3}, {3, 1}}};
  EXPECT_TRUE(std::ranges::is_permutation(Solve(builder.Build(), settings, {}).plan.edges,
                                          settings.search.start_from->edges));
}

TEST(StartFromTest, IsNeverWorseThanTheEarlierPlanAndImprovesAPoorOne) {
  Random random(8);
  const Problem problem(ShopWithLagsAndCrew(random));
  const Solution poor = Solve(problem, WithIterations(1), {});
  const Solution good = Solve(problem, WithIterations(5000), {});
  SolverSettings settings = WithIterations(1);
  settings.search.start_from = good.plan;
  EXPECT_LE(Solve(problem, settings, {}).assessment.robust_makespan,
            1.001 * good.assessment.robust_makespan);

  settings.search.iterations = 5000;
  settings.search.start_from = poor.plan;
  EXPECT_LT(Solve(problem, settings, {}).assessment.robust_makespan,
            1.02 * good.assessment.robust_makespan);
}

TEST(StartFromTest, AnEarlierOrderThatKeepsEveryLagIsKnownToDoSo) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(1);
  const int first = builder.AddActivity(Uniform{1, 3}, {{crew, 1}});
  const int second = builder.AddActivity(Uniform{1, 3}, {{crew, 1}});
  builder.data().activities[second].latest_finish = 6;
  SolverSettings settings = WithIterations(10);
  settings.search.start_from = Plan{.edges = {{first, second}}};
  EXPECT_EQ(Solve(builder.Build(), settings, {}).assessment.lag_risk.upper, 0);
}

TEST(StartFromTest, RepairsAnyEarlierPlan) {
  Random random(9);
  const Problem problem(ShopWithLagsAndCrew(random));
  for (int trial = 0; trial < 20; ++trial) {
    SCOPED_TRACE(trial);
    SolverSettings settings = WithIterations(5);
    Plan& earlier = settings.search.start_from.emplace();
    for (int k = 0; k < 3 * trial; ++k) {
      earlier.edges.push_back({random.Below(25), random.Below(25)});
    }
    ExpectSound(problem, Solve(problem, settings, {}));
  }
}

TEST(EvaluateTest, DerivesRulesForEdgesAndRejectsAnUnsafeOrder) {
  Random random(10);
  const Problem problem(ShopWithLagsAndCrew(random));
  std::vector<Edge> edges = Solve(problem, WithIterations(1000), {}).plan.edges;
  const Solution evaluated = Evaluate(problem, {.edges = edges}, {}, {});
  ExpectSound(problem, evaluated);
  EXPECT_LE(evaluated.assessment.lag_risk.upper, 0.1);

  edges.resize(edges.size() / 2);
  const Solution rejected = Evaluate(problem, {.edges = edges}, {}, {});
  EXPECT_EQ(rejected.outcome, Outcome::kPlanRejected);
  EXPECT_GE(rejected.conflict.activities.size(), 2);
}

TEST(EvaluateTest, NamesAnEdgeThatClosesACircleOfMilestones) {
  ProblemBuilder builder;
  const int work = builder.AddActivity(Fixed{2});
  const int signed_off = builder.AddActivity(Fixed{0});
  const int handed_over = builder.AddActivity(Fixed{0});
  builder.AddPrecedence(work, signed_off);
  builder.AddPrecedence(signed_off, handed_over);
  const Solution solution =
      Evaluate(builder.Build(), {.edges = {{handed_over, signed_off}}}, {}, {});
  EXPECT_EQ(solution.outcome, Outcome::kPlanRejected);
  EXPECT_THAT(solution.conflict.activities, testing::ElementsAre(signed_off, handed_over));
  EXPECT_THAT(solution.conflict.description, testing::HasSubstr(R"("A2" before "A1")"));
}

}  // namespace
}  // namespace ballast
