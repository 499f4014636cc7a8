#include "core/report/compare/comparison.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "client/text/comparison_summary.h"
#include "core/report/compare/comparison_report.h"
#include "tests/client/report_support.h"

namespace ballast::report {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

v1::Result Monday() {
  return Planned(R"(
    time_unit: "hours" start_date: "2027-03-01T00:00" robust_makespan: 60 nominal_makespan: 48
    makespan { quantiles { probability: 0.5 time: 48 } quantiles { probability: 0.9 time: 59 } }
    plan { edges { predecessor: "a" successor: "b" } modes { key: "b" value: "M1" } }
    activities { id: "a" name: "<Dig>" nominal_finish: 24 finish { p50: 24 } }
    activities { id: "b" nominal_start: 24 nominal_finish: 48 finish { p50: 48 } due_probability: 0.2 }
    activities { id: "old" }
    drivers { activity: "a" time_saved: 12 })");
}

// Its clock starts a day later, and counts days.
v1::Result Tuesday() {
  return Planned(R"(
    time_unit: "days" start_date: "2027-03-02T00:00" robust_makespan: 2.5 nominal_makespan: 2
    makespan { quantiles { probability: 0.5 time: 2 } quantiles { probability: 0.9 time: 2.4 } }
    plan { edges { predecessor: "b" successor: "a" } modes { key: "b" value: "M2" } }
    activities { id: "a" name: "<Dig>" nominal_start: 1 nominal_finish: 2 finish { p50: 2 } }
    activities { id: "b" nominal_finish: 1 finish { p50: 1 } due_probability: 0.9 }
    activities { id: "new" } activities { id: "hub" imported { synthetic: true } }
    drivers { risk_event: "rain" time_saved: 0.75 })");
}

TEST(Compare, PutsBothResultsOnTheSecondsClock) {
  const v1::Comparison comparison = Compare(Monday(), Tuesday()).value();
  EXPECT_DOUBLE_EQ(comparison.robust_makespan().before(), 1.5);
  EXPECT_DOUBLE_EQ(comparison.quantiles(0).time().before(), 1);
  EXPECT_DOUBLE_EQ(comparison.drivers(1).time_saved().before(), 0.5);
  EXPECT_EQ(comparison.activities(0).id(), "a");
  EXPECT_EQ(comparison.activities_size(), 4);
}

TEST(Compare, SaysWhatMovedAndWhatWasReordered) {
  const v1::Comparison comparison = Compare(Monday(), Tuesday()).value();
  EXPECT_THAT(
      ComparisonSummary(comparison, ""),
      AllOf(HasSubstr("P90 finish is 1 day later: Thu 4 Mar 2027 12:00, not Wed 3 Mar 2027 12:00."),
            HasSubstr("<Dig> (a): 2 Mar 00:00 -> 3 Mar 24:00, 2 days later"),
            HasSubstr("b: 20% -> 90%"), HasSubstr("Risk event: rain: none -> 0.75 days"),
            HasSubstr("Reordered\n  -  b now goes before <Dig> (a)\n\n"),
            HasSubstr("b moves from mode M1 to M2"), HasSubstr("New activities\n  -  new\n"),
            HasSubstr("gone\n  -  old\n"), Not(HasSubstr("b: 3 Mar"))));
  EXPECT_THAT(ComparisonReport(comparison, ""),
              AllOf(HasSubstr("<svg class=\"before\""), HasSubstr("&lt;Dig&gt;")));
}

TEST(Compare, FindsNoChangeBetweenAResultAndItself) {
  EXPECT_EQ(ChangeFacts(Compare(Monday(), Monday()).value()).front().text,
            "The P90 finish stays at Wed 3 Mar 2027 12:00. No work changes order.");
}

TEST(Compare, ReadsTheFirstCurveAtTheSecondsRisk) {
  v1::Result after = Monday();
  after.mutable_options()->set_risk(0.5);
  EXPECT_DOUBLE_EQ(Compare(Monday(), after)->robust_makespan().before(), 48);
}

TEST(Compare, TakesABarePlanForItsOrderAlone) {
  v1::Result bare;
  *bare.mutable_plan() = Monday().plan();
  EXPECT_THAT(
      ChangeFacts(Compare(bare, Tuesday()).value()).front().text,
      testing::StartsWith("1 pair of activities changes order. 1 activity changes mode. For"));
}

TEST(Compare, NamesOnlyThePrioritiesThatMoved) {
  const v1::Result before = Planned("plan { priorities: ['a', 'b', 'c', 'd', 'e', 'gone'] }");
  const v1::Result after = Planned("plan { priorities: ['d', 'new', 'b', 'c', 'e', 'a'] }");
  EXPECT_THAT(Compare(before, after)->reprioritised(), ElementsAre("d", "a"));
}

TEST(Compare, RefusesTimesWithNoCommonClock) {
  v1::Result before = Monday();
  v1::Result after = Tuesday();
  before.clear_start_date();
  EXPECT_THAT(Compare(before, after).status().ToString(), HasSubstr("only one"));
  after.clear_start_date();
  EXPECT_THAT(Compare(before, after).status().ToString(),
              HasSubstr("in hours and the other in days"));
}

}  // namespace
}  // namespace ballast::report
