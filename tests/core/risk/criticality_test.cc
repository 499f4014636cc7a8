#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/plan/timetable.h"
#include "core/risk/assess.h"
#include "core/risk/statistics/forecast.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

std::vector<double> CriticalitiesOf(const std::vector<Assessment::ActivityForecast>& forecasts) {
  std::vector<double> shares;
  shares.reserve(forecasts.size());
  for (const auto& forecast : forecasts) shares.push_back(forecast.criticality);
  return shares;
}

// The definition: lengthen each activity in turn, and execute the plan again.
std::vector<double> CriticalitiesByTrial(const Problem& problem, const Plan& plan) {
  constexpr double kLittle = 1e-4;
  const double makespan = Execute(problem, plan.rules, problem.nominal_durations()).Makespan();
  std::vector<double> shares;
  for (int i = 0; i < problem.activity_count(); ++i) {
    std::vector durations(problem.nominal_durations().begin(), problem.nominal_durations().end());
    durations[i] += kLittle;
    shares.push_back(
        Execute(problem, plan.rules, durations).Makespan() > makespan + kLittle / 2 ? 1 : 0);
  }
  return shares;
}

// Rules of every kind. Times are whole, so they often tie with each other and with breaks.
Plan AddRandomRules(int calendars, ProblemBuilder& builder, Random& random) {
  const auto any_calendar = [&] { return random.Between(kElapsed, calendars - 1); };
  const auto any_end = [&](int i) { return random.Chance(0.5) ? StartOf(i) : FinishOf(i); };
  Plan plan;
  for (int i = 0; i < 7; ++i) {
    Activity& activity =
        builder.data().activities[builder.AddActivity(Fixed{1.0 * random.Below(5)})];
    activity.calendar = any_calendar();
    activity.on_break = static_cast<OnBreak>(random.Below(3));
    if (random.Chance(0.2)) plan.rules.push_back({i, kOrigin, {}, 1.0 * random.Below(6)});
    for (int n = i == 0 ? 0 : random.Below(3); n > 0; --n) {
      StartRule rule{i, random.Below(i), static_cast<StartRule::Kind>(random.Below(4)), 0};
      if (rule.kind == StartRule::Kind::kKeepsLink) {
        const Event from = any_end(rule.reference);
        const Event to = any_end(i);
        rule.link = builder.AddLink(from, to, random.Between(-3, to.end == End::kStart ? -1 : 3));
        builder.data().links[rule.link].is_foreseen = true;
        builder.data().links[rule.link].calendar = any_calendar();
      } else {
        rule.delay = random.Below(3);
        rule.calendar = any_calendar();
      }
      plan.rules.push_back(rule);
    }
  }
  return plan;
}

TEST(CriticalityTest, AgreesWithLengtheningEachActivityInTurn) {
  Random random(1);
  for (int trial = 0; trial < 6000; ++trial) {
    ProblemBuilder builder;
    builder.AddCalendar(Repeating({{0, 4}}, 6));
    builder.AddCalendar(Repeating({{1, 3}, {4, 9}}, 12));
    const Plan plan = AddRandomRules(trial % 3, builder, random);
    const Problem problem = builder.Build();
    ASSERT_EQ(CriticalitiesOf(ForecastNominally(problem, plan, TimetableOf(problem, plan))),
              CriticalitiesByTrial(problem, plan))
        << trial;
  }
}

TEST(CriticalityTest, WorkThatIsPacedToFinishWithAnotherIsNotCritical) {
  ProblemBuilder builder;
  const int leader = builder.AddActivity(Uniform{9, 11});
  const int paced = builder.AddActivity(Uniform{1, 2});
  builder.data().links[builder.AddLink(FinishOf(leader), FinishOf(paced), 1)].is_foreseen = true;
  const Problem problem = builder.Build();
  const Plan plan{.rules = {RuleFor(problem.lags().front())}};
  EXPECT_THAT(CriticalitiesOf(Assess(problem, plan, {.risk = 0.1}, {}).activities),
              testing::ElementsAre(1, 0));
}

}  // namespace
}  // namespace ballast
