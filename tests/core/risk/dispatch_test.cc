// Dispatching, against the words of plan.proto carried out one by one.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <vector>

#include "core/base/infinity.h"
#include "core/plan/dispatch/dispatcher.h"
#include "core/plan/start_rules.h"
#include "core/risk/assess.h"
#include "core/risk/sampling/sampler.h"
#include "core/risk/simulation/simulator.h"
#include "tests/core/risk/instruction_sets.h"
#include "tests/support/plain_dispatcher.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_shops.h"
#include "tests/support/real_work.h"

namespace ballast {
namespace {

// For problems in which everything happens at whole times.
Execution DispatchLiterally(const Problem& problem, const Plan& plan,
                            const std::vector<double>& durations) {
  Execution times{std::vector(durations.size(), kInfinity),
                  std::vector(durations.size(), kInfinity)};
  double now = 0;
  const auto is_met = [&](const StartRule& rule) {
    const double start = times.time(StartOf(rule.reference));
    return start <= now && rule.AllowedAt(problem, start, times.time(FinishOf(rule.reference)),
                                          durations[rule.activity]) <= now;
  };
  const auto fits = [&](const Claim& claim) {
    int64_t used = claim.units;
    for (int j = 0; j < problem.activity_count(); ++j) {
      const Claim* other = FindClaim(problem.claims(j), claim.resource);
      if (other != nullptr && times.starts[j] <= now && now < times.finishes[j])
        used += other->units;
    }
    return used <= problem.capacity(claim.resource);
  };
  const auto can_start = [&](int i) {
    return times.starts[i] == kInfinity && problem.timing().Start(i, now) == now &&
           std::ranges::all_of(plan.rules,
                               [&](auto& rule) { return rule.activity != i || is_met(rule); }) &&
           std::ranges::all_of(problem.claims(i), fits);
  };
  for (size_t left = durations.size(); left > 0;) {
    const auto first = std::ranges::find_if(plan.priorities, can_start);
    if (first == plan.priorities.end()) {
      ++now;
      continue;
    }
    times.starts[*first] = now;
    times.finishes[*first] = problem.timing().Finish(*first, now, durations[*first]);
    --left;
  }
  return times;
}

// Many durations are equal or 0, so that much happens at once. The resources fill several words.
ProblemData RandomWorkToDispatch(bool has_calendars, Random& random) {
  ProblemBuilder builder;
  const std::array capacities = {1, 1, 2, 3, 8, 1000, std::numeric_limits<int>::max()};
  for (int left = random.Between(1, 6); left > 0; --left)
    builder.AddResource(random.Pick(capacities));
  if (has_calendars) builder.AddCalendar(Repeating({{1, 6}, {8, 10}}, 12));
  const auto any_calendar = [&] { return has_calendars ? random.Between(kElapsed, 0) : kElapsed; };
  const auto any_end = [&](int i) { return random.Chance(0.3) ? StartOf(i) : FinishOf(i); };
  for (int i = 0, count = random.Between(2, 12); i < count; ++i) {
    std::vector<Demand> demands;
    for (int r = 0; r < std::ssize(builder.data().resources); ++r) {
      if (random.Chance(0.5))
        demands.push_back({r, 1 + random.Below(builder.data().resources[r].capacity)});
    }
    const double usual = random.Between(0, 2);
    builder.AddActivity(random.Chance(0.2) ? Shape(Fixed{usual}) : Discrete{{usual, usual + 2}},
                        demands);
    builder.data().activities[i].calendar = any_calendar();
    builder.data().activities[i].on_break = static_cast<OnBreak>(random.Below(3));
    if (i == 0 || random.Chance(0.5)) continue;
    builder.AddLink(any_end(random.Below(i)), has_calendars ? any_end(i) : StartOf(i),
                    random.Between(has_calendars ? -2 : 0, 2), /*max_lag=*/4);
    builder.data().links.back().calendar = any_calendar();
    builder.data().links.back().is_foreseen = true;
  }
  return builder.data();
}

Plan RandomDispatch(const Problem& problem, Random& random) {
  Plan plan{.rules = RuleDeriver(problem).LinkRules(),
            .priorities = std::vector<int>(problem.activity_count())};
  std::iota(plan.priorities.begin(), plan.priorities.end(), 0);
  random.Shuffle(plan.priorities);
  for (int i = 0; i < problem.activity_count(); ++i) {
    if (random.Chance(0.6)) continue;
    const int reference = random.Between(kOrigin, i - 1);
    const auto kind = static_cast<StartRule::Kind>(reference == kOrigin ? 0 : random.Below(3));
    plan.rules.push_back({i, reference, kind, 1.0 * std::max(0, random.Between(-2, 3))});
  }
  std::ranges::stable_sort(plan.rules, {}, &StartRule::activity);
  return plan;
}

TEST(DispatchTest, ScalarAndVectorExecutionAgreeWithTheLiteralOne) {
  Random random(1);
  int64_t misses_seen = 0;
  for (int trial = 0; trial < 300 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const Problem problem(RandomWorkToDispatch(trial % 2 == 1, random));
    const Plan plan = RandomDispatch(problem, random);
    const Scenarios scenarios(problem, 1, Scenarios::Sampling::kIndependent, trial);
    std::vector<double> starts(plan.priorities.size() * kScenariosInBlock);
    std::vector<float> expected;
    int64_t misses = 0;
    for (int s = 0; s < kScenariosInBlock; ++s) {
      std::vector<double> durations(problem.activity_count());
      for (int i = 0; i < std::ssize(durations); ++i) durations[i] = scenarios.durations(0, i)[s];
      const Execution literal = DispatchLiterally(problem, plan, durations);
      ASSERT_EQ(Dispatcher(problem, plan, {})
                    .Run(&scenarios.durations(0, 0)[s], kScenariosInBlock)
                    .starts,
                literal.starts);
      for (int i = 0; i < std::ssize(durations); ++i)
        starts[i * kScenariosInBlock + s] = literal.starts[i];
      expected.push_back(static_cast<float>(literal.Makespan()));
      misses += std::ranges::count_if(problem.lags(), [&](const Lag& lag) {
        return lag.is_missable() && Shortfall(problem, lag, literal) > 0;
      });
    }
    misses_seen += misses;
    OnEveryInstructionSet([&] {
      std::vector<float> makespans(kScenariosInBlock);
      Simulator simulator(problem);
      simulator.Load(plan);
      EXPECT_EQ(simulator.Run(scenarios, 0, 1, {makespans}).lags, misses);
      EXPECT_EQ(makespans, expected);

      RuleProgram<double> program(problem);
      program.Load(plan);
      Rows<double> times(program.row_count() * kScenariosInBlock);
      std::array<double, kScenariosInBlock> precise;
      ExecuteBlock(program, scenarios.rows(0), {times, precise, /*keep_times=*/true});
      for (int i = 0; i < problem.activity_count(); ++i) {
        EXPECT_TRUE(std::equal(&starts[i * kScenariosInBlock],
                               &starts[i * kScenariosInBlock] + kScenariosInBlock,
                               &times[IndexOf(StartOf(i)) * kScenariosInBlock]))
            << i;
      }
    });
  }
  EXPECT_GT(misses_seen, 1000);
}

TEST(DispatchTest, TheBenchmarksBaselineDoesTheSameWork) {
  for (const auto generate : {Factory, Bottleneck, Portfolio, LevelledProject, RandomPoolProject}) {
    Random random(1);
    const Problem problem(generate(200, 0.3, random));
    const auto rule =
        PlainDispatcher::WithFixedKeys(PlainDispatcher::RuleFor(problem, 400, 20, 1.5));
    PlainDispatcher plain(problem, rule);
    Simulator simulator(problem, DurationRows::kByOption);
    simulator.Load(PlainDispatcher::PlanOf(problem, rule));
    Sampler sampler(problem, 1, DurationRows::kByOption);
    Rows<float> block(sampler.values_in_block());
    sampler.Draw(block);
    std::vector<float> makespans(kScenariosInBlock);
    simulator.Run(block, {makespans});
    // The two break ties differently, so only their means agree.
    double ratio = 0;
    for (int s = 0; s < kScenariosInBlock; ++s)
      ratio += plain.Run(&block[s], kScenariosInBlock).Makespan() / makespans[s];
    EXPECT_NEAR(ratio / kScenariosInBlock, 1, 0.02);
  }
}

TEST(DispatchTest, FinishesThatDifferOnlyByRoundingAreOneEvent) {
  // If 0.3 came before 0.1 + 0.2, the long and unimportant activity would take a unit first.
  ProblemBuilder builder;
  const int crew = builder.AddResource(2);
  const int first = builder.AddActivity(Fixed{0.1}, {{crew, 1}});
  const int second = builder.AddActivity(Fixed{0.2}, {{crew, 1}});
  const int beside = builder.AddActivity(Fixed{0.3}, {{crew, 1}});
  const int urgent = builder.AddActivity(Fixed{1}, {{crew, 2}});
  const int filler = builder.AddActivity(Uniform{5, 6}, {{crew, 1}});
  const Plan plan{.priorities = {first, beside, second, urgent, filler}};
  const Assessment assessment = Assess(builder.Build(), plan, {}, {});
  EXPECT_NEAR(assessment.activities[urgent].nominal_start, 0.3, 1e-9);
  EXPECT_NEAR(assessment.activities[urgent].start.p90, 0.3, 1e-6);
}

TEST(DispatchTest, IsCertifiedBySimulationAloneAndWaitsForUnitsAreCritical) {
  // The last activity takes the unit that comes free first, and always ends the project.
  ProblemBuilder builder;
  const int crew = builder.AddResource(2);
  builder.AddActivity(Uniform{0, 1}, {{crew, 1}});
  builder.AddActivity(Uniform{0, 2}, {{crew, 1}});
  builder.AddActivity(Fixed{5}, {{crew, 1}});
  const Assessment assessment = Assess(builder.Build(), {.priorities = {0, 1, 2}}, {}, {});
  // The lesser of the two passes t with a chance of (1 - t)(1 - t / 2).
  EXPECT_NEAR(assessment.robust_makespan, 5.8292, 0.01);
  EXPECT_GE(assessment.robust_makespan, 5.8292);
  EXPECT_FALSE(assessment.bounds.any_correlation || assessment.bounds.chernoff ||
               assessment.bounds.sla);
  EXPECT_NEAR(assessment.activities[0].criticality, 0.75, 0.03);
  EXPECT_NEAR(assessment.activities[1].criticality, 0.25, 0.03);
  EXPECT_EQ(assessment.activities[2].criticality, 1);
}

TEST(DispatchTest, HasACertificateEvenWithNoTime) {
  ProblemBuilder builder;
  builder.AddActivity(Uniform{0, 1});
  const Assessment assessment =
      Assess(builder.Build(), {.priorities = {0}}, {.risk = kLeastRiskToDispatch}, Deadline(0));
  EXPECT_NEAR(assessment.bounds.simulated.value(), 1, kLeastRiskToDispatch);
}

}  // namespace
}  // namespace ballast
