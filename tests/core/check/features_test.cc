#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/check/plan_check.h"
#include "core/plan/start_rules.h"
#include "tests/support/problem_builder.h"
#include "tests/support/tight_problems.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Kind = StartRule::Kind;

std::string Verdict(const ProblemBuilder& builder, Plan plan) {
  const Problem problem = builder.Build();
  std::optional<Conflict> conflict = CheckEdges(problem, plan.edges);
  if (!conflict) conflict = CheckRules(problem, plan);
  return conflict ? conflict->description : "kept";
}

// Two jobs of two steps. Each first step keeps its machine until the second starts.
ProblemBuilder BlockingJobs(int first_then, int second_then) {
  ProblemBuilder builder;
  for (int machine = 0; machine < 4; ++machine) builder.AddResource(1);
  for (const auto& [machine, then] : {std::pair(0, first_then), std::pair(1, second_then)}) {
    const int step = builder.AddActivity(Fixed{1}, {{machine, 1}});
    builder.AddPrecedence(step, builder.AddActivity(Fixed{1}, {{then, 1}}));
    builder.data().activities[step].holds = {{machine, StartOf(step + 1)}};
  }
  return builder;
}

TEST(PlanCheck, WantsAnEdgeFromTheEndOfAHold) {
  const ProblemBuilder builder = BlockingJobs(2, 0);
  Plan plan{.edges = {{0, 3}},
            .rules = {{1, 0, Kind::kAfterFinish, 0}, {3, 2, Kind::kAfterFinish, 0}}};
  EXPECT_THAT(Verdict(builder, plan),
              HasSubstr(R"("A0" keeps "R0" until "A1" starts, so an edge)"));
  plan.edges = {{1, 3, End::kStart}};
  EXPECT_THAT(Verdict(builder, plan), HasSubstr(R"(puts the start of "A1" before "A3", but)"));
  plan.rules.push_back({3, 1, Kind::kAfterStart, 0});
  EXPECT_EQ(Verdict(builder, plan), "kept");
}

TEST(PlanCheck, LetsAHoldPassToTheActivityThatEndsIt) {
  EXPECT_FALSE(CheckEdges(BlockingJobs(0, 1).Build(), {}));
}

TEST(PlanCheck, RejectsASwapInOneInstant) {
  EXPECT_THAT(Verdict(BlockingJobs(1, 0), {.edges = {{1, 3, End::kStart}, {3, 1, End::kStart}}}),
              HasSubstr("cannot swap places"));
}

TEST(PlanCheck, WantsEachChangeoverOnTheResourcesCalendar) {
  ProblemBuilder builder;
  Resource& vat = builder.data().resources[builder.AddResource(1)];
  vat.calendar = AddShift(builder.data(), 0, 8, 24);
  vat.changeovers = Changeovers({{0, 1, 2}}, 0.5, /*initial_family=*/1);
  for (int family = 0; family < 2; ++family) {
    builder.data().activities[builder.AddActivity(Fixed{1}, {{0, 1}})].family = family;
  }
  const StartRule initial{0, kOrigin, Kind::kAfterStart, 0.5};
  const StartRule between{1, 0, Kind::kAfterFinish, 2, vat.calendar};
  EXPECT_EQ(Verdict(builder, {.edges = {{0, 1}}, .rules = {initial, between}}), "kept");
  EXPECT_THAT(Verdict(builder, {.edges = {{0, 1}}, .rules = {between}}),
              HasSubstr(R"("R0" needs a changeover of 0.5 in working time before "A0")"));
  // No elapsed delay of less than a night is sure to hold two working hours.
  EXPECT_THAT(
      Verdict(builder, {.edges = {{0, 1}}, .rules = {initial, {1, 0, Kind::kAfterFinish, 9}}}),
      HasSubstr(R"(changeover of 2 in working time between "A0" and "A1")"));
  EXPECT_EQ(Verdict(builder, {.edges = {{1, 0}}, .rules = {{0, 1, Kind::kAfterFinish, 0.5, 0}}}),
            "kept");
}

TEST(PlanCheck, RejectsModesThatOverspend) {
  ProblemBuilder builder;
  builder.data().resources[builder.AddResource(6)].is_consumable = true;
  builder.AddActivity(Fixed{1}, {{0, 3}});
  builder.AddActivity(Fixed{0}, {{0, 3}});
  EXPECT_EQ(Verdict(builder, {}), "kept");
  builder.data().resources[0].capacity = 5;
  const Conflict conflict = CheckEdges(builder.Build(), {}).value();
  EXPECT_THAT(conflict.description, HasSubstr(R"(uses up 6 of "R0", and there is only 5)"));
  EXPECT_EQ(conflict.capacity_remedies.at(0).capacity, 6);
}

TEST(PlanCheck, WantsARuleForAForeseenLinkAndNoEdgeAgainstIt) {
  ProblemBuilder builder;
  for (int i = 0; i < 2; ++i) builder.AddActivity(Fixed{2});
  builder.data().links[builder.AddLink(FinishOf(0), StartOf(1), -5)].is_foreseen = true;
  EXPECT_THAT(Verdict(builder, {}), HasSubstr("needs a rule of kind KEEPS_LINK"));
  EXPECT_EQ(Verdict(builder, {.rules = {{1, 0, Kind::kKeepsLink, 0}}}), "kept");
  EXPECT_EQ(Verdict(builder, {.rules = {{1, 0, Kind::kAfterFinish, 0}}}), "kept");
  EXPECT_THAT(Verdict(builder, {.rules = {{0, 1, Kind::kKeepsLink, 0}}}), HasSubstr("looks ahead"));
  EXPECT_THAT(Verdict(builder, {.edges = {{1, 0}}}), HasSubstr("wait for each other"));
}

TEST(PlanCheck, AddsUpRulesInTheWorkingTimeOfALink) {
  ProblemBuilder builder;
  const int days = AddShift(builder.data(), 0, 8, 24);
  const int same = AddShift(builder.data(), 0, 8, 24);
  const int nights = AddShift(builder.data(), 12, 20, 24);
  for (int i = 0; i < 3; ++i) builder.AddActivity(Fixed{2});
  builder.data().links[builder.AddLink(FinishOf(0), StartOf(2), 3)].calendar = days;
  const auto chain = [](int calendar) {
    return Plan{
        .rules = {{1, 0, Kind::kAfterFinish, 1, 0}, {2, 1, Kind::kAfterStart, 2, calendar}}};
  };
  EXPECT_EQ(Verdict(builder, chain(same)), "kept");
  EXPECT_THAT(Verdict(builder, chain(nights)), HasSubstr("at least 3 in working time after"));
  builder.data().links[0].calendar = kElapsed;
  EXPECT_EQ(Verdict(builder, chain(nights)), "kept");
}

TEST(PlanCheck, JudgesEdgesByExactTimesUnderCalendars) {
  ProblemBuilder builder;
  const int days = AddShift(builder.data(), 0, 8, 24);
  builder.data().activities[builder.AddActivity(Fixed{7})].calendar = days;
  builder.AddActivity(Fixed{10});
  builder.data().activities[builder.AddActivity(Fixed{1})].calendar = days;
  // Of the 17 hours between them, 16 pass in the night, which the lag does not count.
  builder.data().links[builder.AddLink(FinishOf(0), StartOf(2), 0, 1)].calendar = days;
  const Plan plan{.edges = {{0, 1}, {1, 2}},
                  .rules = {{1, 0, Kind::kAfterFinish, 0}, {2, 1, Kind::kAfterFinish, 0}}};
  EXPECT_EQ(Verdict(builder, plan), "kept");
  // The plain sum is 18, but the last hour's work waits for the morning.
  builder.data().activities[2].latest_finish = 24.5;
  EXPECT_THAT(CheckEdges(builder.Build(), plan.edges).value().activities, ElementsAre(0, 1, 2));
}

TEST(PlanCheck, ForgivesNoMoreOnALateClock) {
  ProblemBuilder builder;
  for (int i = 0; i < 2; ++i) builder.AddActivity(Fixed{60});
  builder.data().activities[0].earliest_start = 1.8e9;
  builder.AddLink(FinishOf(0), StartOf(1), 30);
  Plan plan{.rules = {{0, kOrigin, Kind::kAfterStart, 1.8e9}, {1, 0, Kind::kAfterFinish, 30}}};
  EXPECT_EQ(Verdict(builder, plan), "kept");
  plan.rules[1].delay = 29.99;
  EXPECT_THAT(Verdict(builder, plan), HasSubstr("at least 30"));
}

TEST(PlanCheck, FindsTheOneOverloadAmongThousandsOfResources) {
  constexpr int kResources = 2000;
  ProblemBuilder builder;
  for (int r = 0; r < kResources; ++r) builder.AddResource(2);
  std::vector<Edge> edges;
  for (int i = 0; i < 3 * kResources; ++i) {
    builder.AddActivity(Fixed{1}, {{i % kResources, 1}});
    if (i >= 2) edges.push_back({i - 2, i});
  }
  builder.AddActivity(Fixed{1}, {{kResources - 1, 1}});
  EXPECT_FALSE(CheckEdges(builder.Build(), edges));
  builder.AddActivity(Fixed{1}, {{kResources - 1, 1}});
  EXPECT_THAT(CheckEdges(builder.Build(), edges).value().resources, ElementsAre(kResources - 1));
}

// The worst miss of a lag that `counts` in some executions, with durations at or between the ends
// that `pick` gives.
template <typename Counts, typename Pick>
double WorstMiss(const Problem& problem, const Plan& plan, Counts counts, Pick pick) {
  double worst = 0;
  std::vector<double> durations(problem.activity_count());
  for (int scenario = 0; scenario < 40; ++scenario) {
    for (int i = 0; i < problem.activity_count(); ++i) durations[i] = pick(i);
    const Execution execution = Execute(problem, plan.rules, durations);
    for (const Lag& lag : problem.lags()) {
      if (counts(lag)) worst = std::max(worst, Shortfall(problem, lag, execution));
    }
  }
  return worst;
}

// Random edges, with the rules derived for them at every possible duration.
std::optional<Plan> DerivedPlan(const Problem& problem, Random& random) {
  Plan plan;
  for (int k = random.Below(problem.activity_count()); k > 0; --k) {
    const int second = random.Between(1, problem.activity_count() - 1);
    plan.edges.push_back({random.Below(second), second});
  }
  std::vector<Cover> covers = FullCovers(problem);
  if (!RuleDeriver(problem).Derive(plan, covers) || plan.rules.empty()) return std::nullopt;
  return plan;
}

void Damage(Plan& plan, Random& random) {
  StartRule& rule = random.Pick(plan.rules);
  if (rule.reference != kOrigin) rule.kind = static_cast<Kind>(random.Below(3));
  rule.delay *= random.Uniform(0.5, 1.2);
  if (random.Chance(0.3)) rule.calendar = kElapsed;
}

ProblemData WithRanges(ProblemData data, Random& random) {
  for (Activity& activity : data.activities) {
    const double mean = activity.duration.nominal();
    const double reach = mean * random.Uniform(0.05, 0.5);
    if (mean > 0) activity.duration = Distribution(Uniform{mean - reach, mean + reach});
  }
  return data;
}

TEST(CheckRules, ProvesNoLagRiskWhereverDerivingDidAndNeverWrongly) {
  Random random(10);
  int proofs = 0;
  int lost_by_damage = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const Problem problem(WithRanges(RandomTightProblem(random), random));
    std::optional<Plan> plan = DerivedPlan(problem, random);
    if (!plan || !plan->keeps_every_lag || !problem.has_missable_lags()) continue;
    ASSERT_FALSE(CheckRules(problem, *plan)) << trial;
    ASSERT_TRUE(plan->keeps_every_lag) << trial;
    ++proofs;
    Damage(*plan, random);
    if (CheckRules(problem, *plan)) continue;
    lost_by_damage += plan->keeps_every_lag ? 0 : 1;
    const auto pick = [&](int i) {
      return std::lerp(problem.shortest_duration(i), problem.longest_duration(i),
                       std::clamp(random.Uniform(-1, 2), 0.0, 1.0));
    };
    if (!plan->keeps_every_lag) continue;
    ASSERT_LT(WorstMiss(
                  problem, *plan, [](const Lag&) { return true; }, pick),
              1e-4)
        << trial;
  }
  EXPECT_GT(proofs, 400);
  EXPECT_GT(lost_by_damage, 20);
}

TEST(CheckRules, AcceptsDerivedRulesUnderCalendarsAndOnlyDamageThatDoesNoHarm) {
  Random random(11);
  int harmless = 0;
  int rejected = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const Problem problem(WithRanges(RandomShiftWork(random), random));
    std::optional<Plan> plan = DerivedPlan(problem, random);
    if (!plan) continue;
    // As in the search, no edge leaves a milestone: on calendars, a circle of those is refused.
    const auto takes_time = [&](const Edge& e) { return problem.can_take_time(e.predecessor); };
    if (!std::ranges::all_of(plan->edges, takes_time)) continue;
    std::optional<Conflict> conflict = CheckEdges(problem, plan->edges);
    if (conflict && !conflict->resources.empty()) continue;
    if (!conflict) conflict = CheckRules(problem, *plan);
    ASSERT_FALSE(conflict) << trial << conflict->description;
    Damage(*plan, random);
    ++(CheckRules(problem, *plan) ? rejected : harmless);
    if (CheckRules(problem, *plan)) continue;
    const auto any = [&](int i) {
      return problem.longest_duration(i) * random.Below(3) * random.Unit();
    };
    ASSERT_LT(WorstMiss(
                  problem, *plan, [](const Lag& lag) { return !lag.is_missable(); }, any),
              1e-4)
        << trial;
    const auto possible = [&](int i) {
      return random.Uniform(problem.shortest_duration(i), problem.longest_duration(i));
    };
    if (!plan->keeps_every_lag) continue;
    ASSERT_LT(WorstMiss(
                  problem, *plan, [](const Lag&) { return true; }, possible),
              1e-4)
        << trial;
  }
  EXPECT_GT(harmless, 100);
  EXPECT_GT(rejected, 100);
}

}  // namespace
}  // namespace ballast
