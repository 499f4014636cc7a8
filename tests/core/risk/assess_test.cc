#include "core/risk/assess.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <stop_token>

#include "core/risk/statistics/confidence.h"
#include "tests/support/problem_builder.h"
#include "tests/support/random_plans.h"
#include "tests/support/warnings.h"

namespace ballast {
namespace {

using Bound = Assessment::Bound;
using Kind = StartRule::Kind;
using testing::AllOf;
using testing::ElementsAre;
using testing::Ge;
using testing::Le;

Assessment AssessAt(double risk, const PlannedProblem& planned, const Deadline& deadline = {}) {
  return Assess(Problem(planned.data), planned.plan,
                {.risk = risk, .lag_risk_target = risk, .seed = 1}, deadline);
}

TEST(CertificateTest, GivesTheSameFiguresOnAnyNumberOfThreads) {
  Random random(1);
  PlannedProblem network = RandomNetwork(30, random);
  network.data.activities.back().due = 5;
  const Problem problem(network.data);
  const Assessment one = Assess(problem, network.plan, {.seed = 1}, {});
  const Assessment three = Assess(problem, network.plan, {.seed = 1, .threads = 3}, {});
  EXPECT_GT(one.lag_risk.estimate, 0);
  EXPECT_EQ(three.lag_risk.by_lag, one.lag_risk.by_lag);
  EXPECT_EQ(three.robust_makespan, one.robust_makespan);
  EXPECT_EQ(three.expected_tardiness, one.expected_tardiness);
  EXPECT_EQ(three.makespan.success_probability, one.makespan.success_probability);
  EXPECT_EQ(three.activities.back().due_probability, one.activities.back().due_probability);
}

TEST(ConfidenceTest, MatchesTheBinomialDistribution) {
  // 0.9^65 is just above 0.001, and 0.9^66 just below.
  EXPECT_EQ(DrawsToCertify(0.1), 66);
  EXPECT_EQ(UpperBoundPosition(65, 0.1), std::nullopt);
  EXPECT_EQ(UpperBoundPosition(66, 0.1), 65);
  // Of 100 fair tosses, at most 34 are heads with probability 0.0009, and at most 35 with 0.0018.
  EXPECT_EQ(UpperBoundPosition(100, 0.5), 65);
  EXPECT_EQ(LowerBoundPosition(100, 0.5), 34);
  EXPECT_NEAR(UpperProbability(0, 1000), 1 - std::pow(0.001, 1e-3), 1e-12);
  EXPECT_NEAR(UpperProbability(34, 100), 0.4983, 1e-3);
  EXPECT_EQ(UpperProbability(5, 5), 1);
}

TEST(AssessTest, TwoNormalsInSeriesHaveTheirClosedForm) {
  PlannedProblem series = Series({Normal{100, 10}, Normal{100, 10}});
  series.data.deadline = 200;
  series.data.activities[0].due = 110;
  const Assessment result = AssessAt(0.1, series);
  EXPECT_THAT(result.robust_makespan, AllOf(Ge(218.12), Le(218.6)));
  EXPECT_EQ(result.nominal_makespan, 200);
  EXPECT_NEAR(result.makespan.mean, 200, 0.15);
  EXPECT_NEAR(result.makespan.stddev, std::sqrt(200), 0.1);
  EXPECT_NEAR(result.makespan.deadline_probability.value(), 0.5, 0.005);
  EXPECT_NEAR(result.makespan.success_probability, 0.9025, 0.001);
  EXPECT_NEAR(result.activities[0].due_probability.value(), 0.8413, 0.004);
  EXPECT_EQ(result.activities[1].due_probability, std::nullopt);
  EXPECT_NEAR(result.activities[1].start.p10, 87.18, 0.05);
  EXPECT_NEAR(result.activities[1].finish.p80, 211.90, 0.7);
  EXPECT_NEAR(result.activities[1].finish.p90, 218.12, 0.7);
  EXPECT_EQ(result.lag_risk.upper, 0);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  // The mean plus sqrt(2 ln 10) deviations, and twice the mean of a normal's top tenth.
  EXPECT_NEAR(result.bounds.chernoff.value(), 230.349, 0.01);
  EXPECT_NEAR(result.bounds.any_correlation.value(), 235.1, 0.01);
}

TEST(AssessTest, CorrelationDelaysTheDateAndVoidsTheBoundsThatAssumeIndependence) {
  PlannedProblem series = Series({Normal{100, 10}, Normal{100, 10}});
  series.data.correlations = {{{0, 1}, 0.8}};
  const Assessment result = Assess(Problem(series.data), series.plan, {.bound = Bound::kSla}, {});
  EXPECT_THAT(result.robust_makespan, AllOf(Ge(224.31), Le(224.9)));
  EXPECT_EQ(result.bound, Bound::kSimulated);
  EXPECT_FALSE(result.bounds.chernoff || result.bounds.sla || result.bounds.gnla);
}

TEST(AssessTest, ARiskEventCountsOnlyIfItIsLikelierThanTheRisk) {
  PlannedProblem one = Series({Fixed{10}});
  one.data.risk_events = {{"storm", 0.2, {0}, Distribution(Fixed{5})}};
  one.data.deadline = 10;
  const Assessment cautious = AssessAt(0.1, one);
  EXPECT_EQ(cautious.robust_makespan, 15);
  EXPECT_NEAR(cautious.makespan.deadline_probability.value(), 0.8, 0.005);
  EXPECT_THAT(cautious.drivers,
              ElementsAre(testing::FieldsAre(Assessment::Driver::Kind::kRiskEvent, 0, 5)));
  const Assessment bold = AssessAt(0.3, one);
  EXPECT_EQ(bold.robust_makespan, 10);
  EXPECT_THAT(bold.drivers, testing::IsEmpty());
}

TEST(AssessTest, PromisesTheBoundAskedFor) {
  const PlannedProblem series = Series({Normal{100, 10}, Uniform{1, 5}});
  const Assessment result = Assess(Problem(series.data), series.plan, {.bound = Bound::kGnla}, {});
  EXPECT_EQ(result.bound, Bound::kGnla);
  EXPECT_EQ(result.robust_makespan, result.bounds.gnla);
}

TEST(AssessTest, MeasuresEachLagAndBlamesTheLateActivity) {
  PlannedProblem series = Series({Uniform{0, 10}, Fixed{1}});
  series.data.activities[1].latest_start = 8;
  series.data.activities[1].latest_finish = 10;
  const Assessment result = AssessAt(0.1, series);
  const auto near = [](double value) { return testing::DoubleNear(value, 0.004); };
  EXPECT_THAT(result.lag_risk.by_lag, ElementsAre(0, near(0.2), near(0.1)));
  EXPECT_THAT(result.lag_risk.estimate, near(0.2));
  EXPECT_THAT(result.lag_risk.upper, AllOf(Ge(0.2), Le(0.207)));
  EXPECT_NEAR(result.lag_risk.expected_misses, 0.3, 0.007);
  EXPECT_THAT(result.makespan.success_probability, near(0.8));
  EXPECT_EQ(result.activities[0].lag_risk, 0);
  EXPECT_EQ(result.activities[1].lag_risk, result.lag_risk.estimate);
}

TEST(AssessTest, OnlyAProofGivesALagRiskOfZero) {
  PlannedProblem series = Series({Uniform{0, 10}, Fixed{1}});
  series.data.links[0].max_lag = 0;
  EXPECT_THAT(AssessAt(0.1, series).lag_risk.upper, AllOf(testing::Gt(0), Le(1e-4)));
  series.plan.keeps_every_lag = true;
  EXPECT_EQ(AssessAt(0.1, series).lag_risk.upper, 0);
}

TEST(AssessTest, TellsATightLagFromOneMissedByAMillionthAtAnyScaleAndDepth) {
  constexpr int kChain = 2000;
  for (const double unit : {1e-6, 0.1, 1e9 / 7}) {
    PlannedProblem series = Series(std::vector<Shape>(kChain, Fixed{unit}));
    series.data.activities.push_back({.duration = Distribution(Uniform{0, unit})});
    series.data.activities[kChain - 1].latest_finish = kChain * unit;
    series.data.activities[kChain - 2].latest_finish = (kChain - 1) * unit * (1 - 1e-6);
    const Assessment result = AssessAt(0.1, series, Deadline(0));
    EXPECT_EQ(result.activities[kChain - 1].lag_risk, 0) << unit;
    EXPECT_EQ(result.activities[kChain - 2].lag_risk, 1) << unit;
    EXPECT_THAT(result.robust_makespan / result.nominal_makespan, AllOf(Ge(1), Le(1 + 1e-6)));
  }
}

TEST(AssessTest, RoundingDoesNotMissATightLagThatIsFarLongerThanTheNominalPlan) {
  PlannedProblem planned = Series({Fixed{1}});
  planned.data.risk_events.push_back({"strike", 0.3, {0}, Distribution(Fixed{100.3})});
  planned.data.activities[0].latest_finish = 101.3;
  EXPECT_EQ(AssessAt(0.1, planned).lag_risk.estimate, 0);

  planned.data.activities[0].latest_finish = 101.299;
  EXPECT_NEAR(AssessAt(0.1, planned).lag_risk.estimate, 0.3, 0.01);
}

TEST(AssessTest, CriticalityFollowsTheRulesThatBind) {
  ProblemBuilder builder;
  const int awaited = builder.AddActivity(Uniform{0, 10});
  const int waiter = builder.AddActivity(Fixed{20});
  const int rival = builder.AddActivity(Fixed{22});
  const Plan plan{.rules = {{waiter, awaited, Kind::kWaitForFinish, 7}}};
  const Assessment result = AssessAt(0.1, {builder.data(), plan});
  // Below 2 the rival is last. Above 7 the wait has run out, so a longer duration changes nothing.
  EXPECT_NEAR(result.activities[awaited].criticality, 0.5, 0.002);
  EXPECT_NEAR(result.activities[waiter].criticality, 0.8, 0.002);
  EXPECT_NEAR(result.activities[rival].criticality, 0.2, 0.002);
}

TEST(AssessTest, RanksDriversByTheTimeThatTheyCost) {
  PlannedProblem series = Series({Normal{50, 3}, Normal{50, 4}});
  series.data.activities.push_back({.duration = Distribution(Normal{20, 5})});
  const Assessment result = AssessAt(0.1, series);
  // The deviation falls from 5 to 3 or to 4, and the quantile lies 1.28 deviations out.
  const auto driver = [](int activity, double saved) {
    return testing::FieldsAre(Assessment::Driver::Kind::kActivity, activity,
                              testing::DoubleNear(saved, 0.15));
  };
  EXPECT_THAT(result.drivers, ElementsAre(driver(1, 2.56), driver(0, 1.28)));
}

TEST(AssessTest, MeasuresDriversUnderARelativeEvent) {
  PlannedProblem series = Series({Uniform{0, 100}});
  series.data.risk_events = {{"wet", 1, {0}, Distribution(Fixed{0.5}), true}};
  // The quantile is 1.5 * 90. It is 90 without the event, and 1.5 * 50 at the nominal duration.
  using Source = Assessment::Driver::Kind;
  EXPECT_THAT(AssessAt(0.1, series).drivers,
              ElementsAre(testing::FieldsAre(Source::kActivity, 0, testing::DoubleNear(60, 1)),
                          testing::FieldsAre(Source::kRiskEvent, 0, testing::DoubleNear(45, 1))));
}

TEST(AssessTest, IsExactWithoutUncertainty) {
  PlannedProblem series = Series({Fixed{0.1}, Fixed{0.2}});
  series.data.activities.push_back({.duration = Distribution(Fixed{0.3}), .due = 0.29});
  series.data.activities.push_back({.duration = Distribution(Fixed{0.29})});
  series.data.activities[1].latest_finish = series.data.deadline = 0.3;
  const Assessment result = AssessAt(1e-9, series);
  EXPECT_EQ(result.scenario_count, 0);
  EXPECT_EQ(result.robust_makespan, 0.1 + 0.2);
  EXPECT_EQ(result.bounds.simulated, result.robust_makespan);
  EXPECT_EQ(result.lag_risk.upper, 0);
  EXPECT_EQ(result.makespan.deadline_probability, 1);
  EXPECT_EQ(result.activities[2].due_probability, 0);
  const auto criticality = [](double share) {
    return testing::Field(&Assessment::ActivityForecast::criticality, share);
  };
  EXPECT_THAT(result.activities,
              ElementsAre(criticality(1), criticality(1), criticality(1), criticality(0)));
}

TEST(AssessTest, UsesMoreScenariosForASmallerRisk) {
  const PlannedProblem one = Series({Normal{100, 10}});
  const Assessment result = AssessAt(1e-4, one);
  EXPECT_GE(result.scenario_count, 2'000'000);
  EXPECT_THAT(result.robust_makespan, AllOf(Ge(137.19), Le(138.5)));
}

TEST(AssessTest, FallsBackOnAProofIfTheRiskIsTooSmallToSimulate) {
  const Assessment result = AssessAt(1e-9, Series({Normal{100, 10}, Normal{100, 10}}));
  EXPECT_EQ(result.bounds.simulated, std::nullopt);
  EXPECT_EQ(result.bound, Bound::kChernoff);
  EXPECT_GE(result.robust_makespan, 284.8);
  EXPECT_THAT(result.warnings, ElementsAre(Says("risk of 1e-09")));
}

TEST(AssessTest, StillCertifiesWithNoTimeLeftOrAfterACancel) {
  Random random(1);
  const PlannedProblem shop = DispatchedJobShop(50, 20, 0.3, random);
  const Assessment full = AssessAt(0.1, shop);
  std::stop_source cancel;
  cancel.request_stop();
  for (const Deadline& deadline : {Deadline(0), Deadline(std::nullopt, cancel.get_token())}) {
    const Assessment hurried = AssessAt(0.1, shop, deadline);
    EXPECT_GT(hurried.bounds.simulated, full.makespan.mean + full.makespan.stddev);
    EXPECT_EQ(hurried.activities.size(), 1000);
    EXPECT_GE(hurried.scenario_count, 8192);
  }
  EXPECT_LT(AssessAt(0.1, shop, Deadline(0)).scenario_count, full.scenario_count);
}

// A chain of two, and so many small events that their bounds take long.
PlannedProblem BesetByEvents() {
  PlannedProblem chain;
  chain.data.activities = {{.duration = Distribution(Normal{100, 10})},
                           {.duration = Distribution(Fixed{1})}};
  chain.plan.rules = {RuleFor(Edge{0, 1})};
  chain.data.risk_events.assign(5000, {"small", 0.002, {0}, Distribution(Uniform{0, 0.2})});
  chain.data.risk_events.push_back({"large", 0.01, {1}, Distribution(Fixed{1000})});
  return chain;
}

TEST(AssessTest, PooledEventsStayWhenADriverIsRemoved) {
  const Assessment assessment = AssessAt(0.1, BesetByEvents());
  EXPECT_NEAR(assessment.makespan.mean, 112, 2.5);
  ASSERT_FALSE(assessment.drivers.empty());
  // The small events add 1 in all, with a deviation of 0.37. They are not the activity's to save.
  EXPECT_NEAR(assessment.drivers.front().time_saved, 13.3 - 0.5, 0.5);
}

TEST(AssessTest, WithNoTimeItLeavesOutTheOptionalPartsAndSaysSo) {
  // Every part gets a moment, so there must be far more work than fits in one.
  PlannedProblem chain = BesetByEvents();
  chain.data.risk_events.resize(100'000, chain.data.risk_events.front());
  const Assessment hurried = AssessAt(0.1, chain, Deadline(0));
  EXPECT_GT(hurried.bounds.any_correlation, hurried.bounds.simulated);
  EXPECT_FALSE(hurried.bounds.chernoff);
  EXPECT_THAT(hurried.warnings, testing::Contains(Says("no time for some of the proven bounds")));
}

}  // namespace
}  // namespace ballast
