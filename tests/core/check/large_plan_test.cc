#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/check/peak_demand.h"
#include "core/check/plan_check.h"
#include "core/check/start_order.h"
#include "core/plan/order.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

struct OrderedProblem {
  Problem problem;
  std::vector<Edge> edges;
};

// Each activity takes the whole of three resources, in file order.
OrderedProblem ManyResources(int count, Random& random) {
  ProblemBuilder builder;
  for (int r = 0; r < count; ++r) builder.AddResource(1);
  std::vector<int> last_users(count, kOrigin);
  std::vector<Edge> edges;
  for (int i = 0; i < count; ++i) {
    std::vector<Demand> demands;
    for (int third = 0; third < 3; ++third) {
      const int r = 3 * random.Below(count / 3) + third;
      demands.push_back({r, 1});
      edges.push_back({std::exchange(last_users[r], i), i});
    }
    builder.AddActivity(Fixed{1}, demands);
    if (i > 0) builder.AddPrecedence(random.Between(std::max(0, i - 50), i - 1), i);
  }
  return {builder.Build(), WithoutRedundantEdges(builder.Build(), edges)};
}

// Twenty activities on twelve resources, with some links and holds. Returns edges for them.
std::vector<Edge> AddTangle(ProblemBuilder& builder, Random& random) {
  constexpr int kResources = 12;
  for (int r = 0; r < kResources; ++r) builder.AddResource(1);
  std::vector<Edge> edges;
  for (int j = 0; j < 20; ++j) {
    std::vector<Demand> demands(kResources);
    for (int r = 0; r < kResources; ++r) demands[r] = {r, random.Below(2) * random.Between(1, 5)};
    builder.AddActivity(Fixed{random.Chance(0.9) ? 1.0 : 0.0}, demands);
    for (int i = 0; i < j; ++i) {
      if (random.Chance(0.15)) edges.push_back({i, j});
      if (random.Chance(0.05)) builder.AddLink(StartOf(i), StartOf(j));
      if (!random.Chance(0.03)) continue;
      builder.AddPrecedence(i, j);
      builder.data().activities[i].holds = {{random.Below(kResources), StartOf(j)}};
    }
  }
  return edges;
}

std::vector<int> PeaksOf(const Problem& problem, std::span<const Edge> edges) {
  const Components starts = OrderOfStarts(problem, edges);
  const std::vector<std::vector<int>> users = UsersInOrder(problem, starts);
  StepMeter meter;
  PeakDemand demand(problem, edges, starts, users, meter);
  std::vector<int> peaks(users.size());
  for (int r = 0; r < std::ssize(users); ++r) {
    for (const int i : demand.HeaviestSet(r)) peaks[r] += FindClaim(problem.claims(i), r)->units;
  }
  return peaks;
}

// Idle activities make the resources sparse, and change nothing else.
TEST(PeakDemand, IsTheSameForSparseResourcesAsOnTheWholeOrder) {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    ProblemBuilder builder;
    const std::vector<Edge> edges = AddTangle(builder, random);
    const std::vector<int> expected = PeaksOf(builder.Build(), edges);
    builder.data().activities.resize(800);
    EXPECT_EQ(PeaksOf(builder.Build(), edges), expected) << trial;
  }
}

TEST(PeakDemand, SharesEachPassOverTheOrderAmongManyResources) {
  constexpr int kCount = 1500;
  Random random(2);
  const auto [problem, edges] = ManyResources(kCount, random);
  const Components starts = OrderOfStarts(problem, edges);
  const std::vector<std::vector<int>> users = UsersInOrder(problem, starts);
  StepMeter meter;
  PeakDemand demand(problem, edges, starts, users, meter);
  for (int r = 0; r < kCount; ++r) {
    ASSERT_THAT(demand.HeaviestSet(r), testing::SizeIs(users[r].empty() ? 0 : 1)) << r;
  }
  const int64_t pass = 2 * kCount + std::ssize(edges);
  EXPECT_LE(meter.steps(), kCount / 15 * pass);
}

}  // namespace
}  // namespace ballast
