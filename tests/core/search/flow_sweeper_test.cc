#include "core/search/flow/flow_sweeper.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "core/search/first_plan.h"
#include "tests/core/search/flows.h"
#include "tests/support/random_shops.h"

namespace ballast {
namespace {

// For each activity, the sum of e^(sharpness * length) over the paths that end with it.
std::vector<double> PathSums(const Problem& problem, const Flow& flow, double sharpness) {
  std::vector<std::map<int, double>> gaps_into(problem.activity_count());
  std::vector<Edge> edges;
  EdgesOf(problem, flow, edges);
  for (const Lag& lag : problem.lags()) edges.push_back({lag.from.activity, lag.to.activity});
  for (const Edge& edge : edges) {
    if (edge.predecessor == kOrigin) continue;
    double& gap = gaps_into[edge.successor][edge.predecessor];
    gap = std::max(gap, edge.delay);
  }
  std::vector<double> sums(problem.activity_count());
  for (int pass = 0; pass < problem.activity_count(); ++pass) {
    for (int i = 0; i < problem.activity_count(); ++i) {
      double into = 1;
      for (const auto& [from, gap] : gaps_into[i]) into += sums[from] * std::exp(sharpness * gap);
      sums[i] = into * std::exp(sharpness * problem.planning_durations()[i]);
    }
  }
  return sums;
}

double SoftMakespanOf(const Problem& problem, const Flow& flow, double sharpness) {
  double total = 0;
  for (const double sum : PathSums(problem, flow, sharpness)) total += sum;
  return std::log(total) / sharpness;
}

// Twenty activities. Every other problem has modes and a budget, and every third has due dates.
Problem MixedProject(int trial, Random& random) {
  ProblemData data = RandomProject(20, /*with_max_lags=*/false, /*spread=*/0, random);
  if (trial % 2 == 1) data = WithBudget(WithSecondModes(std::move(data), random));
  return Problem(trial % 3 == 0 ? WithDueDates(std::move(data), 2, random) : std::move(data));
}

// At the first plan.
FlowSweeper Loaded(Traits& traits, double sharpness, std::optional<double> makespan_weight) {
  const Flow flow = FindFirstPlan(traits, {}, {}).candidate.value().flow;
  FlowSweeper sweeper(traits);
  Random unused(0);
  sweeper.Load(flow, {.sharpness = sharpness, .makespan_weight = makespan_weight}, unused);
  return sweeper;
}

TEST(FlowSweeperTest, KeepsTheFlowValidAndItsSoftMakespanExact) {
  constexpr double kSharpness = 0.7;
  Random random(2);
  int mode_changes = 0;
  for (int trial = 0; trial < 30 && !HasFailure(); ++trial) {
    const Problem problem = MixedProject(trial, random);
    Traits start(problem);
    FlowSweeper sweeper = Loaded(start, kSharpness, std::nullopt);
    for (int sweep = 0; sweep < 10; ++sweep) {
      sweeper.Sweep(/*temperature=*/1, random);
      Flow flow;
      sweeper.Save(flow);
      Traits now = start;
      now.SetModes(sweeper.modes());
      mode_changes += sweeper.modes() != start.problem().Modes() ? 1 : 0;
      ExpectValid(now, flow);
      EXPECT_NEAR(sweeper.soft_cost(), SoftMakespanOf(now.problem(), flow, kSharpness), 1e-6);
    }
  }
  EXPECT_GT(mode_changes, 100);
}

TEST(FlowSweeperTest, CountsChangeoversAndDueDatesOnEveryPath) {
  constexpr double kSharpness = 0.5;
  Random random(5);
  ProblemData line{.resources = {{"lathe", 1}}};
  for (int i = 0; i < 12; ++i) {
    line.activities.push_back({.duration = Distribution(Fixed{random.Uniform(1, 5)}),
                               .demands = {{0, 1}},
                               .due = random.Uniform(5, 40)});
  }
  const Problem problem(WithFamilies(line, 4, random));
  Traits traits(problem);
  FlowSweeper sweeper = Loaded(traits, kSharpness, 1e-12);
  for (int sweep = 0; sweep < 20; ++sweep) {
    sweeper.Sweep(/*temperature=*/1, random);
    Flow flow;
    sweeper.Save(flow);
    const std::vector<double> sums = PathSums(problem, flow, kSharpness);
    double tardiness = 0;
    for (int i = 0; i < problem.activity_count(); ++i) {
      tardiness +=
          std::log1p(sums[i] / std::exp(kSharpness * problem.activity(i).due.value())) / kSharpness;
    }
    EXPECT_NEAR(sweeper.soft_cost(), tardiness, 1e-4);
  }
}

TEST(FlowSweeperTest, WithoutHeatNeverRaisesTheSoftCost) {
  Random random(3);
  double gained = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const Problem problem = MixedProject(trial, random);
    Traits traits(problem);
    FlowSweeper sweeper =
        Loaded(traits, /*sharpness=*/1, trial % 3 == 0 ? std::optional(0.1) : std::nullopt);
    for (int sweep = 0; sweep < 6; ++sweep) {
      const double before = sweeper.soft_cost();
      sweeper.Sweep(/*temperature=*/0, random);
      EXPECT_LE(sweeper.soft_cost(), before + 1e-4);
      gained += before - sweeper.soft_cost();
    }
  }
  EXPECT_GT(gained, 100);
}

}  // namespace
}  // namespace ballast
