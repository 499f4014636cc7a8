// Execution under calendars and foreseen links, against an executor that steps minute by minute.

#include "core/plan/working_time.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/plan/start_rules.h"
#include "core/risk/assess.h"
#include "core/risk/lower_bound.h"
#include "core/risk/simulation/simulator.h"
#include "tests/core/risk/instruction_sets.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_plans.h"

namespace ballast {
namespace {

// Whether a minute of a short cycle is working time.
using Minutes = std::vector<bool>;

// Executes the forward and foreseen links of a problem whose times are whole minutes, and whose
// links lead to later activities. It knows calendars only as lists of minutes.
class MinuteExecutor {
 public:
  MinuteExecutor(const ProblemData& data, const std::vector<Minutes>& calendars,
                 const std::vector<int>& durations)
      : calendars_(calendars) {
    for (int i = 0; i < std::ssize(durations); ++i) {
      const Activity& activity = data.activities[i];
      const int working = activity.on_break == OnBreak::kPause ? activity.calendar : kElapsed;
      int start = 0;
      for (const Link& link : data.links) {
        if (link.to.activity != i) continue;
        const int time = Count(TimeOf(link.from), static_cast<int>(link.min_lag), link.calendar);
        start = std::max(start,
                         link.to.end == End::kStart ? time : Count(time, -durations[i], working));
      }
      const bool avoids = activity.on_break == OnBreak::kAvoid;
      const int room = avoids ? static_cast<int>(activity.duration.nominal()) : 0;
      while (!WorksFor(activity.calendar, start, std::max(room, 1))) ++start;
      starts.push_back(start);
      finishes.push_back(Count(start, durations[i], working));
    }
  }

  int Misses(const ProblemData& data) const {
    return static_cast<int>(std::ranges::count_if(data.links, [&](const Link& link) {
      int gap = 0;
      for (int t = TimeOf(link.from); t < TimeOf(link.to); ++t)
        gap += Works(link.calendar, t) ? 1 : 0;
      return link.max_lag && gap > *link.max_lag;
    }));
  }

  std::vector<int> starts;
  std::vector<int> finishes;

 private:
  int TimeOf(Event event) const {
    return (event.end == End::kStart ? starts : finishes)[event.activity];
  }

  bool Works(int calendar, int minute) const {
    return calendar == kElapsed || calendars_[calendar][minute % calendars_[calendar].size()];
  }

  bool WorksFor(int calendar, int from, int minutes) const {
    while (minutes > 0 && Works(calendar, from + minutes - 1)) --minutes;
    return minutes == 0;
  }

  int Count(int time, int work, int calendar) const {
    for (; work > 0; ++time) work -= Works(calendar, time) ? 1 : 0;
    for (; work < 0 && time > 0; --time) work += Works(calendar, time - 1) ? 1 : 0;
    return time;
  }

  const std::vector<Minutes>& calendars_;
};

// Periods of 1 to 3 minutes, and one of 6 so that there is room for an activity that avoids breaks.
Calendar RandomCalendar(Random& random, Minutes& minutes) {
  constexpr int kCycle = 30;
  minutes.assign(kCycle, false);
  std::vector<Interval> periods;
  for (int start = random.Below(3), length = 6; start + length < kCycle;
       length = random.Between(1, 3)) {
    periods.push_back({1.0 * start, 1.0 * start + length});
    std::fill_n(minutes.begin() + start, length, true);
    start += length + random.Between(1, 5);
  }
  return Repeating(periods, kCycle);
}

// Some durations are far out, so that a strip of scenarios spans few periods, many, or more than
// the kernel's tables list.
ProblemData RandomWorkOnCalendars(Random& random, std::vector<Minutes>& calendars) {
  ProblemBuilder builder;
  calendars.resize(3);
  for (Minutes& minutes : calendars) builder.AddCalendar(RandomCalendar(random, minutes));
  const auto any_calendar = [&] { return random.Between(kElapsed, 2); };
  const auto any_end = [&](int i) { return random.Chance(0.5) ? StartOf(i) : FinishOf(i); };
  for (int i = 0, count = random.Between(2, 9); i < count; ++i) {
    const double usual = random.Between(0, 5);
    const auto on_break = static_cast<OnBreak>(std::max(0, random.Between(-2, 2)));
    const double longest = random.Chance(0.3) ? 90 : usual + 2;
    builder.AddActivity(on_break == OnBreak::kAvoid ? Discrete{{usual, usual + 2}}
                        : random.Chance(0.03)       ? Discrete{{usual, 9000}, {500, 1}}
                                                    : Discrete{{0, usual, longest}});
    builder.data().activities[i].on_break = on_break;
    builder.data().activities[i].calendar = any_calendar();
    for (int links = std::min(i, random.Below(3)); links > 0; --links) {
      builder.AddLink(any_end(random.Below(i)), any_end(i), random.Between(-4, 6));
      Link& link = builder.data().links.back();
      link.calendar = any_calendar();
      link.is_foreseen = true;
      if (random.Chance(0.4)) link.max_lag = 8;
    }
  }
  return builder.data();
}

TEST(WorkingTimeTest, ScalarAndVectorExecutionAgreeWithSteppingMinuteByMinute) {
  Random random(1);
  int64_t misses_seen = 0;
  for (int trial = 0; trial < 150 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    std::vector<Minutes> calendars;
    const Problem problem(RandomWorkOnCalendars(random, calendars));
    const std::vector<StartRule> rules = RuleDeriver(problem).LinkRules();
    const Scenarios scenarios(problem, 1, Scenarios::Sampling::kIndependent, trial);
    std::vector<float> expected;
    int misses = 0;
    for (int s = 0; s < scenarios.size(); ++s) {
      std::vector<int> minutes(problem.activity_count());
      for (int i = 0; i < std::ssize(minutes); ++i)
        minutes[i] = static_cast<int>(scenarios.durations(0, i)[s]);
      const MinuteExecutor stepped(problem.data(), calendars, minutes);
      const Execution executed =
          Execute(problem, rules, std::vector<double>(minutes.begin(), minutes.end()));
      ASSERT_TRUE(std::ranges::equal(executed.starts, stepped.starts));
      ASSERT_TRUE(std::ranges::equal(executed.finishes, stepped.finishes));
      expected.push_back(static_cast<float>(std::ranges::max(stepped.finishes)));
      misses += stepped.Misses(problem.data());
    }
    misses_seen += misses;
    OnEveryInstructionSet([&] {
      std::vector<float> makespans(scenarios.size());
      Simulator simulator(problem);
      simulator.Load(rules);
      EXPECT_EQ(simulator.Run(scenarios, 0, 1, {makespans}).lags, misses);
      EXPECT_EQ(makespans, expected);

      RuleProgram<double> program(problem);
      program.Load(rules);
      Rows<double> times(program.row_count() * kScenariosInBlock);
      std::array<double, kScenariosInBlock> precise;
      EXPECT_EQ(
          ExecuteBlock(program, scenarios.rows(0), {times, precise, /*keep_times=*/true}).lags,
          misses);
      EXPECT_TRUE(std::ranges::equal(precise, expected));
    });
  }
  EXPECT_GT(misses_seen, 1000);
}

TEST(WorkingTimeTest, SixThirdsOfTwoDaysEndOnTheSecondEveningInEveryScenario) {
  PlannedProblem series = Series(std::vector<Shape>(6, Fixed{8.0 / 3}));
  ProblemBuilder builder;
  builder.data() = series.data;
  const int office = builder.AddCalendar(Weekly({{8, 12}, {13, 17}}));
  for (Activity& activity : builder.data().activities) activity.calendar = office;
  builder.AddActivity(Uniform{1, 2});
  const Problem problem = builder.Build();

  const Assessment assessment = Assess(problem, series.plan, {}, {});
  EXPECT_NEAR(assessment.nominal_makespan, 24 + 17, 1e-9);
  EXPECT_NEAR(assessment.robust_makespan, 24 + 17, 1e-4);
  std::vector<float> makespans(kScenariosInBlock);
  Simulator simulator(problem);
  simulator.Load(series.plan.rules);
  simulator.Run(Scenarios(problem, 1, Scenarios::Sampling::kIndependent, 0), 0, 1, {makespans});
  EXPECT_THAT(makespans, testing::Each(testing::FloatNear(24 + 17, 1e-4F)));
}

TEST(WorkingTimeTest, OneSharedCalendarKeepsEveryBound) {
  Random random(2);
  const PlannedProblem shop = DispatchedJobShop(4, 4, 0.3, random);
  ProblemBuilder builder;
  builder.data() = shop.data;
  const Calendar week = Weekly({{8, 16}});
  for (Activity& activity : builder.data().activities)
    activity.calendar = builder.AddCalendar(week);
  const Problem plain(shop.data);
  const Problem dated = builder.Build();

  const Assessment::Bounds without = Assess(plain, shop.plan, {}, {}).bounds;
  const Assessment::Bounds with = Assess(dated, shop.plan, {}, {}).bounds;
  EXPECT_NEAR(week.WorkBy(with.simulated.value()), without.simulated.value(), 1e-2);
  EXPECT_NEAR(week.WorkBy(with.chernoff.value()), without.chernoff.value(), 1e-6);
  EXPECT_NEAR(week.WorkBy(with.sla.value()), without.sla.value(), 1e-6);
  EXPECT_NEAR(week.WorkBy(with.any_correlation.value()), without.any_correlation.value(), 1e-6);
  EXPECT_NEAR(week.WorkBy(BoundEveryPlan(dated, 0.1, 1, {}).value),
              BoundEveryPlan(plain, 0.1, 1, {}).value, 1e-6);
}

TEST(WorkingTimeTest, MixedCalendarsLeaveOnlyBoundsThatHold) {
  Random random(3);
  const PlannedProblem shop = DispatchedJobShop(4, 4, 0.3, random);
  const Problem problem(OnShifts(shop.data));
  ASSERT_FALSE(WorkingTime::Of(problem).has_value());

  const Assessment::Bounds bounds = Assess(problem, shop.plan, {}, {}).bounds;
  EXPECT_FALSE(bounds.chernoff || bounds.sla || bounds.gnla);
  EXPECT_GE(bounds.any_correlation, bounds.simulated.value());
  const double lower = BoundEveryPlan(problem, 0.1, 1, {}).value;
  EXPECT_LE(lower, bounds.simulated.value());
  EXPECT_GT(lower, 24);  // A job visits the day shift and the night shift, and works for hours.
}

TEST(LateClockTest, ADateFarFromTheRestIsJudgedByTheLengthsInvolved) {
  constexpr double kClock = 1.8e9;
  ProblemBuilder builder;
  builder.AddActivity(Uniform{1, 2});
  const int late = builder.AddActivity(Normal{600, 120});
  Activity& dates = builder.data().activities[late];
  dates.earliest_start = kClock;
  dates.latest_finish = dates.due = kClock + 660;
  const Problem problem = builder.Build();

  const Assessment assessment =
      Assess(problem, {.rules = RuleDeriver(problem).LinkRules()}, {}, {});
  EXPECT_NEAR(assessment.lag_risk.estimate, 0.3085, 0.01);  // Half a deviation above the mean.
  EXPECT_NEAR(assessment.activities[late].due_probability.value(), 1 - 0.3085, 0.01);
  EXPECT_NEAR(assessment.robust_makespan - kClock, 600 + 1.2816 * 120, 5);
  EXPECT_NEAR(assessment.activities[late].finish.p50 - kClock, 600, 5);
  EXPECT_NEAR(BoundEveryPlan(problem, 0.1, 1, {}).value - kClock, 600 + 1.2816 * 120, 5);
}

}  // namespace
}  // namespace ballast
