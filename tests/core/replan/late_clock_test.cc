#include "core/base/random.h"
#include "tests/core/replan/under_way.h"

namespace ballast {
namespace {

constexpr double kLate = 1.8e9;

void AddRandomActivity(double shift, Random& random, v1::Problem& problem) {
  v1::Activity& activity = *problem.add_activities();
  activity.set_id(absl::StrCat(problem.activities_size() - 1));
  const int mean = random.Between(300, 900);
  activity.mutable_duration()->mutable_normal()->set_mean(mean);
  activity.mutable_duration()->mutable_normal()->set_stddev(mean / 5.0);
  (*activity.mutable_demands())["crew"] = 1;
  activity.set_due(shift + random.Between(500, 3000));
  if (random.Chance(0.3)) activity.set_latest_finish(shift + random.Between(3000, 3500));
  if (problem.activities_size() > 1 && random.Chance(0.5)) {
    v1::Link& link = *problem.add_links();
    link.set_predecessor(absl::StrCat(random.Below(problem.activities_size() - 1)));
    link.set_successor(activity.id());
    if (random.Chance(0.5)) link.set_max_lag(random.Between(600, 1500));
  } else {
    activity.set_earliest_start(shift + (problem.activities_size() > 1 ? random.Below(500) : 0));
  }
}

// The same seed gives the same problem, with every date moved by `shift`.
v1::Problem RandomProblem(int seed, double shift) {
  Random random(seed);
  auto problem = Parsed<v1::Problem>(R"({"resources": [{"id": "crew", "capacity": 2}]})");
  problem.set_deadline(shift + 2500);
  for (int i = 0; i < 5; ++i) AddRandomActivity(shift, random, problem);
  if (seed % 2 == 1) {
    v1::Calendar& calendar = *problem.add_calendars();
    calendar.set_id("crew");
    calendar.add_breaks()->set_start(shift + 700);
    calendar.mutable_breaks(0)->set_end(shift + 1000);
    problem.mutable_activities(0)->set_calendar("crew");
  }
  if (seed % 4 >= 2) {
    problem.set_now(shift + 200);
    problem.mutable_activities(0)->set_actual_start(shift + 50);
  }
  return problem;
}

TEST(LateClock, MovingEveryDateMovesTheResultByJustThat) {
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const v1::Result early = Solve(RandomProblem(seed, 0), QuickOptions()).value();
    const v1::Result late = Solve(RandomProblem(seed, kLate), QuickOptions()).value();
    ASSERT_EQ(early.outcome(), v1::OUTCOME_PLAN_FOUND);
    constexpr double kRounding = 0.01;
    EXPECT_EQ(EdgesOf(late), EdgesOf(early));
    EXPECT_NEAR(late.robust_makespan() - kLate, early.robust_makespan(), kRounding);
    EXPECT_NEAR(late.lower_bound() - kLate, early.lower_bound(), kRounding);
    EXPECT_NEAR(late.expected_tardiness(), early.expected_tardiness(), kRounding);
    EXPECT_NEAR(late.lag_risk().estimate(), early.lag_risk().estimate(), 1e-3);
    EXPECT_NEAR(late.makespan().deadline_probability(), early.makespan().deadline_probability(),
                1e-3);
    for (int i = 0; i < early.activities_size(); ++i) {
      EXPECT_NEAR(late.activities(i).robust_finish() - kLate, early.activities(i).robust_finish(),
                  kRounding);
    }
    const v1::Result again =
        EvaluatePlan(RandomProblem(seed, kLate), late.plan(), QuickOptions()).value();
    EXPECT_NEAR(again.robust_makespan(), late.robust_makespan(), kRounding);
  }
}

// It is late if it takes half a deviation more than its mean, which has a chance of 30.85%.
constexpr char kLateJob[] = R"({"id": "job", "earliestStart": 1800000000,
    "latestFinish": 1800000660, "duration": {"normal": {"mean": 600, "stddev": 120}}})";

TEST(LateClock, ALagRiskIsRightWhetherAllTheWorkIsLateOrSome) {
  for (const char* other : {"", R"(, {"id": "early", "duration": {"uniform": {"max": 600}}})"}) {
    const v1::Result result = Solved(absl::StrCat(R"({"activities": [)", kLateJob, other, "]}"));
    EXPECT_NEAR(result.lag_risk().estimate(), 0.3085, 0.01) << other;
    EXPECT_NEAR(result.robust_makespan(), kLate + 600 + 1.2816 * 120, 5) << other;
  }
}

TEST(LateClock, RulesThatLetWorkStartEarlyAreStillRejected) {
  const v1::Result result =
      Evaluated(absl::StrCat(R"({"activities": [)", kLateJob, "]}"),
                R"({"startRules": [{"activity": "job", "kind": "after_start", "delay": 5}]})");
  EXPECT_EQ(result.outcome(), v1::OUTCOME_PLAN_REJECTED);
}

TEST(LateClock, ADateThatCannotBeMetIsNotWaived) {
  const v1::Result result = Solved(R"({"activities": [{"id": "job", "duration": {"fixed": 600},
      "earliestStart": 1800000000, "latestFinish": 1800000500}]})");
  ASSERT_EQ(result.outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(result.conflict().remedies(),
              testing::Contains(testing::Property(&v1::Remedy::value, kLate + 600)));
}

}  // namespace
}  // namespace ballast
