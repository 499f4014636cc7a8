#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/conflict/explanation.h"
#include "core/exact/work_bound.h"
#include "tests/support/problem_builder.h"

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

TEST(Overbooking, IsFoundExactlyWhenSomeWindowOverflows) {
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
    ASSERT_EQ(FindOverbooking(model, model.origin(), {}).has_value(), overflows) << trial;
    found_count += overflows ? 1 : 0;
  }
  EXPECT_THAT(found_count, testing::AllOf(testing::Gt(100), testing::Lt(400)));
}

}  // namespace
}  // namespace ballast
