#include "core/temporal/temporal_network.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <limits>
#include <optional>

#include "core/temporal/components.h"
#include "tests/support/controllability.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::ElementsAreArray;

// Earliest starts by Floyd and Warshall's algorithm, or nothing if there is a positive cycle.
std::optional<std::vector<double>> BruteForceStarts(const Problem& problem,
                                                    const std::vector<Edge>& edges) {
  const auto durations = problem.nominal_durations();
  const int size = problem.activity_count() + 1;  // The origin comes first.
  std::vector longest(size, std::vector(size, -std::numeric_limits<double>::infinity()));
  const auto raise = [&](int from, int to, double gap) {
    longest[from][to] = std::max(longest[from][to], gap);
  };
  for (int i = 0; i < size; ++i) raise(0, i, 0);
  for (const Lag& lag : problem.lags()) {
    raise(lag.from.activity + 1, lag.to.activity + 1, StartToStartGap(lag, durations));
  }
  for (const Edge& edge : edges) {
    raise(edge.predecessor + 1, edge.successor + 1, durations[edge.predecessor]);
  }
  for (int via = 0; via < size; ++via) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) raise(i, j, longest[i][via] + longest[via][j]);
    }
  }
  for (int i = 0; i < size; ++i) {
    if (longest[i][i] > 0) return std::nullopt;
  }
  return std::vector(longest[0].begin() + 1, longest[0].end());
}

TEST(TemporalNetworkTest, AgreesWithBruteForceAsEdgesComeAndGo) {
  Random random(1);
  int refusals = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const Problem problem(RandomBoundedProblem(6, random));
    TemporalNetwork network(problem);
    std::vector<Edge> edges;
    const bool consistent = network.Reset(problem.nominal_durations(), edges);
    ASSERT_EQ(consistent, BruteForceStarts(problem, edges).has_value()) << trial;
    for (int step = 0; consistent && step < 10; ++step) {
      const Edge edge{random.Below(6), random.Below(6)};
      if (std::erase(edges, edge) > 0) {
        network.Remove(edge);
      } else {
        edges.push_back(edge);
        const bool fits = BruteForceStarts(problem, edges).has_value();
        ASSERT_EQ(network.Post(edge), fits) << trial;
        if (!fits) edges.pop_back();
        refusals += fits ? 0 : 1;
      }
      ASSERT_THAT(network.starts(), ElementsAreArray(*BruteForceStarts(problem, edges))) << trial;
    }
  }
  EXPECT_GT(refusals, 100);
}

TEST(TemporalNetworkTest, NamesTheEdgesThatStandInTheWay) {
  ProblemBuilder builder;
  for (int i = 0; i < 4; ++i) builder.AddActivity(Fixed{3});
  builder.AddLink(StartOf(0), StartOf(2), 0, 5);
  const Problem problem = builder.Build();
  TemporalNetwork network(problem);
  ASSERT_TRUE(network.Reset(problem.nominal_durations(), std::vector<Edge>{{1, 2}, {1, 3}}));

  // 0, 1 and 2 in series would put 6 between the starts of 0 and 2.
  EXPECT_FALSE(network.Post({0, 1}));
  EXPECT_THAT(network.obstacles(), ElementsAre(Edge{1, 2}));
}

TEST(TemporalNetworkTest, TailsFollowMaximumLagsToo) {
  ProblemBuilder builder;
  builder.AddActivity(Fixed{10});
  builder.AddActivity(Fixed{1});
  builder.AddLink(StartOf(0), StartOf(1), 0, 2);
  const Problem problem = builder.Build();
  TemporalNetwork network(problem);
  ASSERT_TRUE(network.Reset(problem.nominal_durations(), {}));

  // The long activity starts at most 2 before the short one, so it ends at least 8 after that.
  EXPECT_THAT(network.ComputeTails(), ElementsAre(10, 8));
}

TEST(TemporalNetworkTest, ATinyDurationBesideAHugeOneStillFitsItsTightDate) {
  ProblemBuilder builder;
  builder.AddActivity(Fixed{1e9});
  const int tiny = builder.AddActivity(Fixed{1e-6});
  builder.data().activities[tiny].latest_finish = 1e-6;
  const Problem problem = builder.Build();
  EXPECT_TRUE(TemporalNetwork(problem).Reset(problem.planning_durations(), {}));
}

TEST(ComponentsTest, ComeInTopologicalOrder) {
  const std::vector<std::pair<int, int>> arcs = {{3, 1}, {1, 2}, {2, 1}, {2, 0}};
  const Components components = FindComponents(4, arcs);
  EXPECT_THAT(components.members, ElementsAre(ElementsAre(3), ElementsAre(1, 2), ElementsAre(0)));
  EXPECT_THAT(components.of, ElementsAre(2, 1, 1, 0));
}

}  // namespace
}  // namespace ballast
