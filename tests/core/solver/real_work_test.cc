// Whole solves with calendars, foreseen links, modes, changeovers, holds and due dates.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/base/infinity.h"
#include "core/check/plan_check.h"
#include "core/solver/solver.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"

namespace ballast {
namespace {

Solution SolvedSoundly(const Problem& problem, int64_t iterations,
                       Objective objective = Objective::kMakespan) {
  Solution solution =
      Solve(problem, {.search = {.objective = objective, .iterations = iterations, .seed = 1}}, {});
  EXPECT_EQ(solution.outcome, Solution::Outcome::kPlanFound);
  const Problem chosen = problem.InModes(solution.plan.modes);
  Plan plan = solution.plan;
  std::optional<Conflict> fault = CheckEdges(chosen, plan.edges);
  if (!fault) fault = CheckRules(chosen, plan);
  EXPECT_FALSE(fault) << fault->description;
  return solution;
}

// The finishes of a shop if each machine serves in the order of `list`, or none if that order goes
// against a link or deadlocks. Its links are plain, and its holds end with starts.
std::vector<double> FinishesInOrder(const Problem& shop, const std::vector<int>& list) {
  std::vector<double> starts(list.size(), -1);
  std::vector<double> finishes(list.size());
  std::vector<int> last_users(shop.resource_count(), kOrigin);
  for (const int i : list) {
    const int machine = shop.activity(i).demands.front().resource;
    const int last = std::exchange(last_users[machine], i);
    starts[i] = 0;
    if (last != kOrigin) {
      const std::vector<Hold>& holds = shop.activity(last).holds;
      const int next = holds.empty() ? kOrigin : holds.front().until.activity;
      if (next == i && shop.Changeover(machine, last, i) > 0) return {};
      starts[i] = next == kOrigin ? finishes[last] : starts[next];
      if (starts[i] < 0) return {};
    }
    starts[i] += shop.Changeover(machine, last, i);
    for (const Link& link : shop.data().links) {
      if (link.to.activity != i) continue;
      if (starts[link.from.activity] < 0) return {};
      starts[i] = std::max(starts[i], finishes[link.from.activity]);
    }
    finishes[i] = starts[i] + shop.nominal_durations()[i];
  }
  return finishes;
}

// Tries every list in every choice of two modes.
double LeastByExhaustion(const Problem& problem, Objective objective) {
  const int count = problem.activity_count();
  double least = kInfinity;
  for (int choice = 0; choice < (problem.uses(kChoices) ? 1 << count : 1); ++choice) {
    std::vector<int> modes(count);
    for (int i = 0; i < count; ++i) modes[i] = choice >> i & 1;
    const Problem shop = problem.InModes(modes);
    std::vector<int> list(count);
    std::iota(list.begin(), list.end(), 0);
    do {
      const Execution times{{}, FinishesInOrder(shop, list)};
      if (times.finishes.empty()) continue;
      least = std::min(
          least, objective == Objective::kMakespan ? times.Makespan() : Tardiness(shop, times));
    } while (std::ranges::next_permutation(list).found);
  }
  return least;
}

TEST(ShopTest, WithoutUncertaintyTheOptimumAgreesWithExhaustiveSearch) {
  Random random(1);
  for (int trial = 0; trial < 32; ++trial) {
    SCOPED_TRACE(trial);
    ProblemData data = RandomJobShop(3, 2, /*spread=*/0, random);
    if ((trial & 1) != 0) data = WithSecondModes(std::move(data), random);
    if ((trial & 2) != 0) data = WithFamilies(std::move(data), 40, random);
    if ((trial & 4) != 0) data = WithoutBuffers(std::move(data));
    const Objective objective = (trial & 8) != 0 ? Objective::kTardiness : Objective::kMakespan;
    const Problem problem(WithDueDates(std::move(data), 1.2, random));
    const Solution solution = SolvedSoundly(problem, 6000, objective);
    const double found = objective == Objective::kMakespan
                             ? solution.assessment.robust_makespan
                             : solution.assessment.expected_tardiness.value();
    EXPECT_NEAR(found, LeastByExhaustion(problem, objective), 1e-6);
    EXPECT_LE(solution.lower_bound, LeastByExhaustion(problem, Objective::kMakespan) + 1e-6);
  }
}

TEST(ShopTest, EveryMixOfFeaturesGetsASoundPlan) {
  Random random(2);
  for (int trial = 0; trial < 64 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    ProblemData data = RandomJobShop(4, 4, /*spread=*/0.3, random);
    if ((trial & 1) != 0) data = OnShifts(std::move(data));
    if ((trial & 2) != 0) data = WithBudget(WithSecondModes(std::move(data), random));
    if ((trial & 4) != 0) data = WithFamilies(std::move(data), 4, random);
    if ((trial & 8) != 0) data = WithoutBuffers(std::move(data));
    if ((trial & 16) != 0) data.links[random.Below(12)].max_lag = 200;
    if ((trial & 32) != 0) {
      data.links.push_back(
          {.from = FinishOf(1), .to = FinishOf(6), .min_lag = -3, .is_foreseen = true});
    }
    const Problem problem(WithDueDates(std::move(data), 1.5, random));
    const Solution solution =
        SolvedSoundly(problem, 150, trial % 3 == 0 ? Objective::kTardiness : Objective::kMakespan);
    EXPECT_LE(solution.lower_bound, solution.assessment.robust_makespan);
  }
}

TEST(ShopTest, ADueDateThatCostsNoMakespanIsMet) {
  for (const double spread : {0.0, 0.1}) {
    ProblemBuilder builder;
    const int lathe = builder.AddResource(1);
    for (int i = 0; i < 30; ++i) builder.AddActivity(Normal{10, 10 * spread}, {{lathe, 1}});
    builder.data().activities[17].due = 15;
    builder.data().activities[29].due = 28;
    const Assessment assessment = SolvedSoundly(builder.Build(), 5000).assessment;
    EXPECT_GT(assessment.activities[17].due_probability.value(), 0.99);
    EXPECT_GT(assessment.activities[29].due_probability.value(), 0.99);
  }
}

TEST(CalendarSolveTest, APourWhoseFloatCannotFollowBeforeTheWeekendIsHeldToMonday) {
  constexpr double kFridayMorning = 4 * 24 + 8;
  constexpr double kMondayMorning = 7 * 24 + 8;
  ProblemBuilder builder;
  const int site = builder.AddCalendar(Weekly({{8, 16}}));
  const int formwork = builder.AddActivity(Uniform{2, 6});
  const int pour = builder.AddActivity(Uniform{3, 5});
  const int floating = builder.AddActivity(Fixed{1});
  for (Activity& activity : builder.data().activities) activity.calendar = site;
  builder.data().activities[formwork].earliest_start = kFridayMorning;
  builder.data().activities[pour].on_break = OnBreak::kRunThrough;
  builder.AddPrecedence(formwork, pour);
  builder.AddLink(FinishOf(pour), StartOf(floating), 1, 3);

  const Assessment assessment = SolvedSoundly(builder.Build(), 500).assessment;
  EXPECT_EQ(assessment.activities[pour].nominal_start, kMondayMorning);
  EXPECT_LT(assessment.lag_risk.upper, 0.001);
}

TEST(CalendarSolveTest, AShopOnOneCalendarTakesAsMuchWorkingTimeAsWithoutIt) {
  Random random(3);
  ProblemBuilder builder;
  builder.data() = RandomJobShop(6, 6, 0.3, random);
  const double without = SolvedSoundly(builder.Build(), 1000).assessment.robust_makespan;
  const Calendar week = Weekly({{8, 12}, {13, 17}});
  const int office = builder.AddCalendar(week);
  for (Activity& activity : builder.data().activities) activity.calendar = office;
  const double with = SolvedSoundly(builder.Build(), 1000).assessment.robust_makespan;
  EXPECT_NEAR(week.WorkBy(with), without, 0.003 * without);
}

TEST(ForeseenLinkTest, WithoutResourcesTheQuantileIsThatOfAPlainCriticalPathPass) {
  constexpr int kActivities = 25;
  constexpr int kRuns = 20'000;
  Random random(4);
  ProblemBuilder builder;
  const auto any_end = [&](int i) { return random.Chance(0.5) ? StartOf(i) : FinishOf(i); };
  for (int i = 0; i < kActivities; ++i) {
    builder.AddActivity(Uniform{2, random.Uniform(4, 20)});
    for (int links = std::min(i, 2); links > 0; --links) {
      builder.AddLink(any_end(random.Below(i)), any_end(i), random.Uniform(-3, 5));
      builder.data().links.back().is_foreseen = true;
    }
  }
  const Problem problem = builder.Build();
  std::vector<double> makespans;
  for (int run = 0; run < kRuns; ++run) {
    Execution times{std::vector<double>(kActivities), std::vector<double>(kActivities)};
    for (int i = 0; i < kActivities; ++i) {
      const double duration = random.Uniform(2, problem.longest_duration(i));
      for (const Link& link : problem.data().links) {
        if (link.to.activity != i) continue;
        const double own = link.to.end == End::kFinish ? duration : 0;
        times.starts[i] = std::max(times.starts[i], times.time(link.from) + link.min_lag - own);
      }
      times.finishes[i] = times.starts[i] + duration;
    }
    makespans.push_back(times.Makespan());
  }

  const Assessment assessment = SolvedSoundly(problem, 100).assessment;
  EXPECT_EQ(assessment.lag_risk.upper, 0);
  for (const auto [probability, time] : assessment.makespan.quantiles) {
    const auto by_then = std::ranges::count_if(makespans, [t = time](double m) { return m <= t; });
    EXPECT_NEAR(1.0 * by_then / kRuns, probability, 0.015);  // Four standard errors.
  }
}

TEST(Solve, ProvesThatEveryChoiceOfMachinesFails) {
  ProblemBuilder builder;
  for (int machine = 0; machine < 2; ++machine) builder.AddResource(1);
  for (int i = 0; i < 3; ++i) {
    Activity& activity = builder.data().activities[builder.AddActivity(Fixed{2})];
    activity.modes = {{"1", activity.duration, {{0, 1}}}, {"2", activity.duration, {{1, 1}}}};
    activity.SetMode(0);
    activity.latest_finish = 3;
  }
  const Solution solution = Solve(builder.Build(), {.search = {.iterations = 20}}, {});
  EXPECT_EQ(solution.outcome, Solution::Outcome::kInfeasible);
  EXPECT_EQ(solution.conflict.activities, (std::vector{0, 1, 2}));
}

}  // namespace
}  // namespace ballast
