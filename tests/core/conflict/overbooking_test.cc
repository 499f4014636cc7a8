#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

#include "core/conflict/explanation.h"
#include "core/exact/packing.h"
#include "core/exact/work_bound.h"
#include "tests/support/problem_builder.h"
#include "tests/support/timetable_oracle.h"

namespace ballast {
namespace {

// Activities of length 2, on a resource that does ten at a time.
ProblemBuilder AllDueBy(int count, double date) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(10);
  for (int i = 0; i < count; ++i) {
    builder.data().activities[builder.AddActivity(Fixed{2}, {{crew, 1}})].latest_finish = date;
  }
  return builder;
}

TEST(Overbooking, IsProvenAtAnySizeWithoutADecision) {
  const Conflict conflict =
      FindOverbookedDates(AllDueBy(5500, 1000).Build(), {.decisions = 0}).value();
  EXPECT_THAT(conflict.activities, testing::SizeIs(5500));
  EXPECT_THAT(conflict.resources, testing::ElementsAre(0));
  EXPECT_THAT(conflict.description, testing::HasSubstr("takes 10% longer than that window"));
  EXPECT_FALSE(FindOverbookedDates(AllDueBy(5000, 1000).Build(), {.decisions = 0}));
}

TEST(Overbooking, NamesOnlyTheWorkOfItsWindowAndWhatConfinesIt) {
  ProblemBuilder builder = AllDueBy(1000, 1000);
  const int crane = builder.AddResource(1);
  const int before = builder.AddActivity(Fixed{5});
  const int after = builder.AddActivity(Fixed{5});
  builder.data().activities[after].latest_finish = 15;
  for (int k = 0; k < 2; ++k) {
    const int lift = builder.AddActivity(Fixed{3}, {{crane, 1}});
    builder.AddPrecedence(before, lift);
    builder.AddPrecedence(lift, after);
  }
  const Conflict conflict = FindOverbookedDates(builder.Build(), {}).value();
  EXPECT_THAT(conflict.activities, testing::ElementsAre(1000, 1001, 1002, 1003));
  EXPECT_TRUE(conflict.minimal);
  EXPECT_EQ(conflict.capacity_remedies.at(0).capacity, 2);
}

// So many tasks of each length, each for one of `people`, and all due by `date`.
Problem Tasks(const std::vector<std::pair<int, double>>& batches, int people, double date,
              int units = 1) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(people);
  for (const auto& [count, length] : batches) {
    for (int n = 0; n < count; ++n) {
      const int task = builder.AddActivity(Fixed{length}, {{crew, units}});
      builder.data().activities[task].latest_finish = date;
    }
  }
  return builder.Build();
}

TEST(Overbooking, CountsWholeTasksAndSaysByHowMuchTheDateIsMissed) {
  const Conflict conflict = FindOverbookedDates(Tasks({{9, 2}}, 2, 9), {}).value();
  EXPECT_THAT(conflict.activities, testing::SizeIs(9));
  EXPECT_TRUE(conflict.minimal);
  EXPECT_EQ(conflict.capacity_remedies.at(0).capacity, 3);
  EXPECT_THAT(conflict.lag_remedies,
              testing::AllOf(testing::SizeIs(9),
                             testing::Each(testing::Field(&Conflict::LagRemedy::value, 10))));
}

TEST(Overbooking, IsProvenWithoutADecisionWhenOnlySplitTasksWouldFit) {
  const auto is_proven = [](const Problem& problem) {
    return FindOverbookedDates(problem, {.decisions = 0}).has_value();
  };
  EXPECT_TRUE(is_proven(Tasks({{4001, 0.3}}, 1000, 1.4)));
  EXPECT_FALSE(is_proven(Tasks({{4000, 0.3}}, 1000, 1.2)));
  EXPECT_TRUE(is_proven(Tasks({{9, 2}}, 5, 9, /*units=*/2)));
  // A 7 leaves room for one 3 and no 5, so twenty 5s and three 3s are left for ten people.
  EXPECT_TRUE(is_proven(Tasks({{10, 7}, {20, 5}, {13, 3}}, 20, 10.9)));
  EXPECT_FALSE(is_proven(Tasks({{10, 7}, {20, 5}, {13, 3}}, 20, 12)));
}

// Whether `lengths` can be added to `loads`, by trying each in every lane.
// NOLINTNEXTLINE(misc-no-recursion): as deep as there are lengths.
bool PacksByTrial(std::span<const Ticks> lengths, std::vector<Ticks>& loads, Ticks window) {
  if (lengths.empty()) return true;
  for (Ticks& load : loads) {
    load += lengths.front();
    if (load <= window && PacksByTrial(lengths.subspan(1), loads, window)) return true;
    load -= lengths.front();
  }
  return false;
}

TEST(MayPack, AgreesWithTryingEveryLaneAndProvesNothingWithoutEffort) {
  Random random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<Batch> batches;
    std::vector<Ticks> lengths;
    for (Ticks length = random.Between(6, 12); length > 1; length -= random.Between(2, 4)) {
      batches.push_back({length, random.Between(1, 2)});
      lengths.insert(lengths.end(), batches.back().count, length);
    }
    const int lanes = random.Between(2, 4);
    const Ticks window = std::reduce(lengths.begin(), lengths.end()) / lanes + random.Below(3);
    std::vector<Ticks> loads(lanes);
    const bool packs = PacksByTrial(lengths, loads, window);
    int64_t effort = 1'000'000;
    ASSERT_EQ(MayPack(batches, lanes, window, effort), packs) << trial;
    effort = trial % 50;
    ASSERT_TRUE(!packs || MayPack(batches, lanes, window, effort)) << trial;
  }
}

TEST(Overbooking, IsFoundWhenSomeWindowOverflowsAndNeverWithATimetable) {
  Random random(1);
  int found_count = 0;
  for (int trial = 0; trial < 500; ++trial) {
    ProblemBuilder builder;
    const int crew = builder.AddResource(4);
    for (int i = 0; i < 7; ++i) {
      const double length = random.Between(1, 4);
      builder.AddActivity(Fixed{length}, {{crew, random.Between(1, 4)}});
      const double release = random.Below(12);
      builder.data().activities[i].earliest_start = release;
      builder.data().activities[i].latest_finish = release + length + random.Below(6);
    }
    const Problem problem = builder.Build();
    bool overflows = false;
    for (int opening = 0; opening < 12; ++opening) {
      for (int closing = opening + 1; closing < 22; ++closing) {
        double work = 0;
        double in_turns = 0;
        for (const Activity& job : problem.data().activities) {
          if (job.earliest_start < opening || job.latest_finish > closing) continue;
          work += job.duration.nominal() * job.demands[0].units / 4;
          if (job.demands[0].units > 2) in_turns += job.duration.nominal();
        }
        overflows |= std::max(work, in_turns) > closing - opening;
      }
    }
    const TickModel model(problem, WholeProblem(problem), problem.planning_durations());
    const std::optional<Overbooking> found = FindOverbooking(model, model.origin(), {});
    ASSERT_EQ(found && found->excess, overflows) << trial;
    ASSERT_FALSE(found && HasTimetable(problem.data())) << trial;
    found_count += overflows ? 1 : 0;
  }
  EXPECT_THAT(found_count, testing::AllOf(testing::Gt(100), testing::Lt(400)));
}

}  // namespace
}  // namespace ballast
