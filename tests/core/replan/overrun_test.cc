#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/random.h"
#include "tests/core/replan/under_way.h"

namespace ballast {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

double Draw(const v1::Distribution& shape, Random& random) {
  if (shape.has_fixed()) return shape.fixed();
  if (shape.has_uniform()) return random.Uniform(shape.uniform().min(), shape.uniform().max());
  const double radius = std::sqrt(2 * random.Exponential());
  const double score = radius * std::cos(2 * std::numbers::pi * random.Unit());
  return std::max(0.0, shape.normal().mean() + shape.normal().stddev() * score);
}

void SetAtRandom(double mean, Random& random, v1::Distribution& shape) {
  const int kind = random.Below(3);
  if (kind == 0) {
    shape.set_fixed(mean);
  } else if (kind == 1) {
    shape.mutable_uniform()->set_min(mean / 2);
    shape.mutable_uniform()->set_max(1.5 * mean);
  } else {
    shape.mutable_normal()->set_mean(mean);
    shape.mutable_normal()->set_stddev(mean / 5);
  }
}

// "0" and "1" are running, and "2" follows both. Each event reaches "0" and perhaps the others.
v1::Problem RandomOverrun(Random& random) {
  auto problem = Parsed<v1::Problem>(R"({"now": 10,
      "activities": [{"id": "0"}, {"id": "1"}, {"id": "2"}],
      "links": [{"predecessor": "0", "successor": "2"}, {"predecessor": "1", "successor": "2"}]})");
  for (v1::Activity& activity : *problem.mutable_activities()) {
    SetAtRandom(5, random, *activity.mutable_duration());
  }
  problem.mutable_activities(0)->set_actual_start(10 - random.Uniform(4, 7));
  problem.mutable_activities(1)->set_actual_start(10 - random.Uniform(1, 4.9));
  for (int e = random.Between(1, 3); e > 0; --e) {
    v1::RiskEvent& event = *problem.add_risk_events();
    event.set_id(absl::StrCat(e));
    event.set_probability(random.Uniform(0.05, 0.3));
    event.set_relative(random.Chance(0.3));
    SetAtRandom(event.relative() ? 0.8 : 4, random, *event.mutable_delay());
    event.add_activities("0");
    for (const char* other : {"1", "2"}) {
      if (random.Chance(0.6)) event.add_activities(other);
    }
  }
  return problem;
}

// Makespans of those executions in which both activities are still running now, in order.
std::vector<double> MakespansByRejection(const v1::Problem& problem, Random& random) {
  std::vector<double> makespans;
  while (makespans.size() < 20'000) {
    std::vector<double> own;
    for (const v1::Activity& activity : problem.activities()) {
      own.push_back(Draw(activity.duration(), random));
    }
    std::vector<double> whole = own;
    for (const v1::RiskEvent& event : problem.risk_events()) {
      if (!random.Chance(event.probability())) continue;
      const double delay = Draw(event.delay(), random);
      for (const std::string& id : event.activities()) {
        whole[std::stoi(id)] += event.relative() ? delay * own[std::stoi(id)] : delay;
      }
    }
    const double first = problem.activities(0).actual_start() + whole[0];
    const double second = problem.activities(1).actual_start() + whole[1];
    if (std::min(first, second) > problem.now()) {
      makespans.push_back(std::max(first, second) + whole[2]);
    }
  }
  std::ranges::sort(makespans);
  return makespans;
}

TEST(Overrun, AgreesWithARejectionSampler) {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    const v1::Problem problem = RandomOverrun(random);
    SCOPED_TRACE(problem.ShortDebugString());
    const std::vector<double> truth = MakespansByRejection(problem, random);
    const auto chance_by = [&](double time) {
      return static_cast<double>(std::ranges::upper_bound(truth, time) - truth.begin()) /
             static_cast<double>(truth.size());
    };
    const v1::Result result = Solve(problem, QuickOptions()).value();
    // Four deviations of the sampler's median, and a little time for a curve's steps.
    constexpr double kChance = 0.015;
    constexpr double kTime = 0.03;
    for (const v1::Quantile& quantile : result.makespan().quantiles()) {
      EXPECT_GE(chance_by(quantile.time() + kTime), quantile.probability() - kChance);
      EXPECT_LE(chance_by(quantile.time() - kTime), quantile.probability() + kChance);
    }
    EXPECT_GE(chance_by(result.bounds().any_correlation()), 0.9 - kChance);
  }
}

std::string RunningFor(double time, const std::string& duration, const std::string& event) {
  return absl::StrCat(R"({"now": )", time, R"(,
      "activities": [{"id": "a", "actualStart": 0, "duration": )",
                      duration, R"(}],
      "riskEvents": [{"id": "r", "activities": ["a"], )",
                      event, "}]}");
}

constexpr char kAboutFive[] = R"({"normal": {"mean": 5, "stddev": 1}})";
constexpr char kTenMore[] = R"("probability": 0.05, "delay": {"fixed": 10})";

TEST(Overrun, ShowsThatAnEventHasProbablyHappened) {
  const v1::Result result = Solved(RunningFor(9, kAboutFive, kTenMore));
  EXPECT_NEAR(result.robust_makespan(), 15 + 1.2816, 0.05);
  EXPECT_FALSE(result.bounds().has_chernoff());
  EXPECT_THAT(result.warnings(), IsEmpty());
}

TEST(Overrun, FindsACauseThatWasAllButImpossible) {
  const v1::Result rare =
      Solved(RunningFor(13, kAboutFive, R"("probability": 1e-9, "delay": {"fixed": 10})"));
  EXPECT_NEAR(rare.activities(0).finish().p50(), 15.03, 0.05);

  // Only the last thousandth of the delay's range is long enough.
  const v1::Result corner = Solved(RunningFor(
      1004, R"({"fixed": 5})", R"("probability": 0.01, "delay": {"uniform": {"max": 1000}})"));
  EXPECT_NEAR(corner.robust_makespan(), 1004.9, 0.02);
}

TEST(Overrun, OnlyPastItsEventsIsWorkTakenToBeNearlyDone) {
  EXPECT_NEAR(Solved(RunningFor(9, R"({"fixed": 5})", kTenMore)).robust_makespan(), 15, 1e-6);
  EXPECT_NEAR(Solved(RunningFor(15, R"({"fixed": 5})", kTenMore)).robust_makespan(), 15, 1e-6);
  const v1::Result late = Solved(RunningFor(16, R"({"fixed": 5})", kTenMore));
  EXPECT_NEAR(late.robust_makespan(), 16, 1e-6);
  EXPECT_THAT(late.warnings(), testing::ElementsAre(testing::HasSubstr("nearly done")));
}

TEST(Overrun, WarnsThatItsDrawsAreTooFewForATinyRisk) {
  EXPECT_THAT(Solved(RunningFor(9, kAboutFive, kTenMore), R"({"risk": 1e-4})").warnings(),
              testing::Contains(HasSubstr("which is few for a risk of 0.0001")));
}

TEST(Overrun, AnEventReachesRemainingOnlyIfItSaysSo) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "a", "duration": {"fixed": 50}, "actualStart": 8, "remaining": {"fixed": 2}})",
                                         R"("riskEvents": [
      {"id": "no", "probability": 1, "activities": ["a"], "delay": {"fixed": 9}},
      {"id": "half", "probability": 1, "activities": ["a"], "delay": {"fixed": 0.5},
       "relative": true, "touchesRemaining": true}])"));
  EXPECT_NEAR(result.robust_makespan(), 13, 1e-4);
}

TEST(Overrun, WarnsOfWhatFinishedWorkTellsInVain) {
  const v1::Result result = Solved(AtTen(R"(
      {"id": "a", "duration": {"uniform": {"max": 2}}, "actualStart": 0, "actualFinish": 9},
      {"id": "b", "duration": {"uniform": {"max": 2}}})",
                                         R"(
      "correlations": [{"activities": ["a", "b"], "coefficient": 0.5}],
      "riskEvents": [
        {"id": "past", "probability": 0.5, "activities": ["a"], "delay": {"fixed": 8}},
        {"id": "storm", "probability": 0.5, "activities": ["a", "b"], "delay": {"fixed": 8}}])"));
  EXPECT_THAT(result.warnings(),
              ElementsAre(HasSubstr("risk event \"storm\""), HasSubstr("correlated with")));
}

}  // namespace
}  // namespace ballast
