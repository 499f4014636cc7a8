#include "core/temporal/implied_lags.h"

#include <gtest/gtest.h>

#include <optional>
#include <vector>

#include "core/temporal/temporal_network.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

// Lags of every type between many pairs. They all hold if activity i starts at 3i.
ProblemData DenseLags(int count, Random& random) {
  ProblemBuilder builder;
  for (int i = 0; i < count; ++i) builder.AddActivity(Uniform{1, 3});
  const auto event = [&](int i) { return random.Chance(0.7) ? StartOf(i) : FinishOf(i); };
  for (int j = 1; j < count; ++j) {
    for (int i = 0; i < j; ++i) {
      const double apart = 3 * (j - i);
      builder.AddLink(event(i), event(j), apart - random.Between(2, 5),
                      apart + random.Between(2, 6));
    }
  }
  return builder.data();
}

// The earliest starts under the lags, or under the forward ones alone. Empty if there are none.
std::vector<double> EarliestStarts(ProblemData data, std::span<const double> durations,
                                   bool forward_only) {
  if (forward_only) {
    std::erase_if(data.links,
                  [](const Link& link) { return link.min_lag < 0 || link.to.end != End::kStart; });
    for (Link& link : data.links) link.max_lag.reset();
  }
  const Problem problem(std::move(data));
  TemporalNetwork network(problem);
  if (!network.Reset(durations, {})) return {};
  return {network.starts().begin(), network.starts().end()};
}

TEST(ImpliedLagsTest, WhatIsLeftAllowsTheSameTimesForAnyDurations) {
  constexpr int kCount = 8;
  Random random(1);
  int reduced = 0;
  for (int trial = 0; trial < 100 && !HasFailure(); ++trial) {
    ProblemData stated = DenseLags(kCount, random);
    const std::optional<Problem> found = WithoutImpliedLags(Problem(stated), {});
    if (!found) continue;
    ++reduced;
    ProblemData lean = found->data();
    std::vector<double> durations(kCount);
    for (int i = 0; i < kCount; ++i) {
      durations[i] = random.Between(0, 5);
      stated.activities[i].earliest_start = lean.activities[i].earliest_start = random.Below(40);
    }
    for (const bool forward_only : {false, true}) {
      EXPECT_EQ(EarliestStarts(lean, durations, forward_only),
                EarliestStarts(stated, durations, forward_only));
    }
  }
  EXPECT_GT(reduced, 50);
}

TEST(ImpliedLagsTest, ReducesAllPairsOfARowToItsNeighbours) {
  ProblemBuilder builder;
  for (int j = 0; j < 20; ++j) {
    builder.AddActivity(Fixed{1});
    for (int i = 0; i < j; ++i) builder.AddLink(StartOf(i), StartOf(j), j - i, 3 * (j - i) - 1);
  }
  const Problem lean = WithoutImpliedLags(builder.Build(), {}).value();
  EXPECT_EQ(lean.data().links.size(), 19);
  EXPECT_FALSE(WithoutImpliedLags(lean, {}));
}

}  // namespace
}  // namespace ballast
