#include "core/paper/paper_search.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <stop_token>
#include <vector>

#include "core/check/plan_check.h"
#include "core/risk/bounds/gnla.h"
#include "core/risk/bounds/sla.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using Chaining = PaperSettings::Chaining;
using Fitness = PaperSettings::Fitness;

// Lags of every type and dates, all drawn around a timetable that runs one activity at a time.
Problem RandomFeasibleProblem(Random& random) {
  ProblemBuilder builder;
  builder.AddResource(3);
  builder.AddResource(1'000'000);
  const int count = random.Between(2, 8);
  std::vector<double> times = {0};
  for (int i = 0; i < count; ++i) {
    const double mean = random.Chance(0.2) ? 0 : random.Uniform(1, 9);
    builder.AddActivity(Normal{mean, random.Chance(0.8) ? 0.3 * mean : 0},
                        {{0, random.Between(0, 3)}, {1, random.Below(1'000'000)}});
    times.push_back(times.back() + mean);
    Activity& activity = builder.data().activities.back();
    if (random.Chance(0.2)) activity.earliest_start = times[i] * random.Unit();
    if (random.Chance(0.2)) activity.latest_finish = times[i + 1] + random.Uniform(0, 9);
  }
  for (int link = 0; link < count; ++link) {
    const Event from{random.Below(count), static_cast<End>(random.Below(2))};
    const Event to{random.Below(count), static_cast<End>(random.Below(2))};
    if (from.activity == to.activity) continue;
    const double gap = times[to.activity + static_cast<int>(to.end)] -
                       times[from.activity + static_cast<int>(from.end)];
    builder.AddLink(from, to, gap - random.Uniform(0.1, 9), gap + random.Uniform(0.1, 9));
  }
  return builder.Build();
}

Problem JobShop(int size) {
  Random random(7);
  return Problem(RandomJobShop(size, size, 0.3, random));
}

// Activities that must share a machine and finish by `latest_finish`, with lengths 1, 2, 3, ...
Problem Crowded(int count, double latest_finish) {
  ProblemBuilder builder;
  const int machine = builder.AddResource(1);
  for (int i = 0; i < count; ++i) {
    builder.AddActivity(Fixed{i + 1.0}, {{machine, 1}});
    builder.data().activities.back().latest_finish = latest_finish;
  }
  return builder.Build();
}

void ExpectSoundPlan(const Problem& problem, SearchResult result) {
  ASSERT_TRUE(result.plan);
  std::optional<Conflict> fault = CheckEdges(problem, result.plan->edges);
  if (!fault) fault = CheckRules(problem, *result.plan);
  EXPECT_FALSE(fault) << fault->description;
}

double SlaOf(const Problem& problem, const SearchResult& result) {
  return SlaBound(problem, SumMaxNetwork(problem, result.plan.value().rules), 0.1).value();
}

TEST(PaperSearchTest, EveryVariantKeepsThePromisesOnRandomProblems) {
  for (int seed = 0; seed < 96; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = RandomFeasibleProblem(random);
    const PaperSettings paper{.fitness = static_cast<Fitness>(seed / 3 % 2),
                              .chaining = static_cast<Chaining>(seed % 3),
                              .ordering_generation = seed / 6 % 2 == 1,
                              .extra_iterations = seed / 12 % 2 == 1,
                              .ordering_samples = 5};
    ExpectSoundPlan(problem, SearchAsInPaper(problem, {.iterations = 50}, paper, {}, {}));
  }
}

TEST(PaperSearchTest, ReportsFallingValuesOfTheChosenBound) {
  const Problem problem = JobShop(4);
  for (const Fitness fitness : {Fitness::kSla, Fitness::kGnla}) {
    std::vector<double> values;
    const SearchResult result =
        SearchAsInPaper(problem, {}, {.fitness = fitness}, {}, [&](const SearchProgress& progress) {
          if (progress.improved_plan) values.push_back(progress.robust_makespan.value());
        });
    ASSERT_GT(values.size(), 1);
    EXPECT_TRUE(std::is_sorted(values.rbegin(), values.rend()));
    const auto bound = fitness == Fitness::kSla ? SlaBound : GnlaBound;
    EXPECT_EQ(values.back(), bound(problem, SumMaxNetwork(problem, result.plan->rules), 0.1));
    EXPECT_EQ(result.iterations, 1000);
    EXPECT_EQ(result.stop_reason, StopReason::kIterationLimit);
  }
}

TEST(PaperSearchTest, ThePlusVariantAddsTheSampleSizeForEachPair) {
  const PaperSettings plus{.extra_iterations = true, .ordering_samples = 7};
  EXPECT_EQ(SearchAsInPaper(Crowded(3, 99), {.iterations = 10}, plus, {}, {}).iterations,
            10 + 3 * 7);
}

TEST(PaperSearchTest, ThreadsRepeatThemselvesAndDoNoWorseThanOne) {
  const Problem problem = JobShop(5);
  const auto search = [&](int threads) {
    return SearchAsInPaper(problem, {.iterations = 100, .threads = threads}, {}, {}, {});
  };
  const SearchResult result = search(3);
  EXPECT_EQ(result.iterations, 300);
  EXPECT_EQ(result.plan->rules, search(3).plan->rules);
  EXPECT_LE(SlaOf(problem, result), SlaOf(problem, search(1)));
}

TEST(PaperSearchTest, NeverDoesWorseThanASoundEarlierPlan) {
  const Problem problem = JobShop(5);
  const SearchResult earlier = SearchAsInPaper(problem, {}, {}, {}, {});
  const SearchSettings again{.iterations = 1, .seed = 1, .start_from = earlier.plan};
  EXPECT_LE(SlaOf(problem, SearchAsInPaper(problem, again, {}, {}, {})), SlaOf(problem, earlier));
}

TEST(PaperSearchTest, RecoversFromAnEarlierPlanThatNoLongerHolds) {
  const Problem problem = JobShop(3);
  for (const Plan& broken : {Plan{}, Plan{.edges = {{1, 0}}}}) {
    ExpectSoundPlan(problem,
                    SearchAsInPaper(problem, {.iterations = 1, .start_from = broken}, {}, {}, {}));
  }
}

TEST(PaperSearchTest, ACompleteSearchFindsThePlanThatRandomStartsMiss) {
  // The only timetable starts each activity the moment it is released.
  ProblemData data = Crowded(20, 20 * 21 / 2.0).data();
  for (int i = 0; i < 20; ++i) data.activities[i].earliest_start = i * (i + 1) / 2.0;
  const Problem no_slack(data);
  const SearchSettings brief{.iterations = 5};
  EXPECT_FALSE(SearchAsInPaper(no_slack, brief, {.seed_when_stuck = false}, {}, {}).plan);
  ExpectSoundPlan(no_slack, SearchAsInPaper(no_slack, brief, {}, {}, {}));
}

TEST(PaperSearchTest, PassesOnAProofThatThereIsNoPlan) {
  const SearchResult result = SearchAsInPaper(Crowded(3, 5), {.threads = 2}, {}, {}, {});
  EXPECT_FALSE(result.plan);
  EXPECT_EQ(result.stop_reason, StopReason::kProven);
  EXPECT_THAT(result.infeasible_activities, testing::ElementsAre(0, 1, 2));
}

TEST(PaperSearchTest, WithOnlyATimeLimitItSearchesPastThePapersIterationsUntilCancelled) {
  const Problem problem = JobShop(3);
  std::stop_source cancel;
  const SearchResult result = SearchAsInPaper(problem, {}, {}, Deadline(200, cancel.get_token()),
                                              [&](const SearchProgress& progress) {
                                                if (progress.iterations > 2000) {
                                                  cancel.request_stop();
                                                }
                                              });
  EXPECT_EQ(result.stop_reason, StopReason::kCancelled);
  ExpectSoundPlan(problem, result);
}

TEST(PaperSearchTest, StopsAtTheTimeLimitInTheMiddleOfOrderingGeneration) {
  const PaperSettings endless{.ordering_generation = true, .ordering_samples = 1'000'000'000};
  EXPECT_EQ(SearchAsInPaper(JobShop(3), {}, endless, Deadline(0.05), {}).stop_reason,
            StopReason::kTimeLimit);
}

TEST(SearchAsInPaper, GivesAValidPlanForTheBriefestWorkOnALateClock) {
  ProblemBuilder builder;
  const int late = builder.AddActivity(Fixed{0.7});
  builder.data().activities[late].earliest_start = 2.5e11;
  builder.AddLink(FinishOf(late), FinishOf(builder.AddActivity(Fixed{1e-12})));
  const Problem problem = builder.Build();
  Plan plan = SearchAsInPaper(problem, {.iterations = 10}, {}, {}, {}).plan.value();
  EXPECT_EQ(CheckRules(problem, plan).value_or(Conflict()).description, "");
}

}  // namespace
}  // namespace ballast
