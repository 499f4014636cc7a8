#include "core/check/plan_check.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "core/plan/start_rules.h"
#include "tests/support/problem_builder.h"
#include "tests/support/tight_problems.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::UnorderedElementsAre;
using Kind = StartRule::Kind;

ProblemBuilder Crew(int capacity, std::initializer_list<int> demands) {
  ProblemBuilder builder;
  const int crew = builder.AddResource(capacity);
  for (const int units : demands) builder.AddActivity(Fixed{2}, {{crew, units}});
  return builder;
}

std::string Judgement(const Problem& problem, Plan plan) {
  const std::optional<Conflict> conflict = CheckRules(problem, plan);
  return conflict ? conflict->description : "kept";
}

// Whether the activities in the bit set `chosen` all run at once if they take for ever and the
// others take no time. That is so unless one of them must finish before another starts.
bool CanRunTogether(const Problem& problem, std::span<const Edge> edges, unsigned chosen) {
  unsigned blocked = 0;
  const auto follow = [&](Event from, int to) {
    const unsigned never = from.end == End::kFinish ? blocked | chosen : blocked;
    if ((never >> from.activity) & 1U) blocked |= 1U << to;
  };
  for (int pass = 0; pass < problem.activity_count(); ++pass) {
    for (const Edge edge : edges) follow(FinishOf(edge.predecessor), edge.successor);
    for (const Lag& lag : problem.lags()) {
      if (lag.is_forward()) follow(lag.from, lag.to.activity);
    }
  }
  return (blocked & chosen) == 0;
}

int PeakByEnumeration(const Problem& problem, std::span<const Edge> edges) {
  int peak = 0;
  for (unsigned chosen = 0; chosen < 1U << problem.activity_count(); ++chosen) {
    int load = 0;
    for (int i = 0; i < problem.activity_count(); ++i) {
      if ((chosen >> i) & 1U) load += problem.activity(i).demands.front().units;
    }
    if (load > peak && CanRunTogether(problem, edges, chosen)) peak = load;
  }
  return peak;
}

// Adds links and returns edges, all from lower to higher activities.
std::vector<Edge> AddRandomOrder(ProblemBuilder& builder, int count, Random& random) {
  std::vector<Edge> edges;
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < j; ++i) {
      if (random.Chance(0.2)) edges.push_back({i, j});
      if (random.Chance(0.1)) builder.AddLink(StartOf(i), StartOf(j), random.Between(-1, 3));
      if (random.Chance(0.1)) builder.AddLink(FinishOf(i), StartOf(j), random.Between(-1, 3));
      if (random.Chance(0.1)) builder.AddLink(FinishOf(i), FinishOf(j));
    }
  }
  return edges;
}

// Tries every mix of no time and a very long one.
bool KeptAtExtremes(const Problem& problem, const Plan& plan) {
  const int count = problem.activity_count();
  std::vector<Lag> duties(problem.lags().begin(), problem.lags().end());
  for (const Edge& edge : plan.edges) {
    duties.push_back({edge.from(), StartOf(edge.successor)});
  }
  std::erase_if(duties, [](const Lag& lag) { return !lag.is_forward(); });
  for (unsigned mix = 0; mix < 1U << count; ++mix) {
    std::vector<double> durations(count);
    for (int i = 0; i < count; ++i) {
      durations[i] = (mix >> i) & 1U && problem.can_take_time(i) ? 1e5 : 0;
    }
    const std::vector<double> starts = Execute(problem, plan.rules, durations).starts;
    for (const Lag& lag : duties) {
      const double from = lag.from.activity == kOrigin ? 0 : starts[lag.from.activity];
      if (starts[lag.to.activity] < from + StartToStartGap(lag, durations) - 1e-6) return false;
    }
  }
  return true;
}

bool KeepsLagsAtNominalDurations(const Problem& problem, const Plan& plan) {
  const std::vector<double> starts =
      Execute(problem, plan.rules, problem.nominal_durations()).starts;
  const auto start = [&](Event event) {
    return event.activity == kOrigin ? 0 : starts[event.activity];
  };
  return std::ranges::all_of(problem.lags(), [&](const Lag& lag) {
    return start(lag.to) >=
           start(lag.from) + StartToStartGap(lag, problem.nominal_durations()) - 1e-6;
  });
}

TEST(CheckEdges, FindsThePeakThatEnumerationFinds) {
  Random random(7);
  for (int trial = 0; trial < 400; ++trial) {
    const int count = random.Between(1, 8);
    ProblemBuilder builder;
    const int crew = builder.AddResource(0);
    for (int i = 0; i < count; ++i) builder.AddActivity(Fixed{1}, {{crew, random.Between(1, 5)}});
    const std::vector<Edge> edges = AddRandomOrder(builder, count, random);
    const int peak = PeakByEnumeration(builder.Build(), edges);

    builder.data().resources[crew].capacity = peak;
    EXPECT_FALSE(CheckEdges(builder.Build(), edges)) << trial;
    builder.data().resources[crew].capacity = peak - 1;
    const Conflict clash = CheckEdges(builder.Build(), edges).value();
    unsigned named = 0;
    for (const int i : clash.activities) named |= 1U << i;
    EXPECT_TRUE(CanRunTogether(builder.Build(), edges, named)) << trial;
    EXPECT_EQ(clash.capacity_remedies.at(0).capacity, peak) << trial;
  }
}

TEST(CheckEdges, NamesTheFewestActivitiesThatClash) {
  const Conflict clash = CheckEdges(Crew(4, {1, 3, 1, 2}).Build(), {}).value();
  EXPECT_THAT(clash.activities, ElementsAre(1, 3));
  EXPECT_THAT(clash.resources, ElementsAre(0));
  EXPECT_THAT(clash.description, HasSubstr(R"(together need 5 of "R0", whose capacity is 4)"));
}

TEST(CheckEdges, DoesNotTrustALagThatSeparatesOnlyAtNominalDurations) {
  ProblemBuilder builder = Crew(1, {1, 1});
  builder.AddLink(StartOf(0), StartOf(1), 10);
  EXPECT_TRUE(CheckEdges(builder.Build(), {}));
}

TEST(CheckEdges, ChecksEveryResource) {
  ProblemBuilder builder = Crew(1, {1, 1, 0});
  const int crane = builder.AddResource(1);
  for (const int i : {1, 2}) builder.data().activities[i].demands.push_back({crane, 1});
  const std::vector<Edge> edges = {{0, 1}};
  EXPECT_THAT(CheckEdges(builder.Build(), edges).value().resources, ElementsAre(crane));
}

TEST(CheckEdges, NamesTheEdgesAndLagsThatCannotHoldTogether) {
  ProblemBuilder builder = Crew(1, {1, 1, 1});
  const int link = builder.AddLink(FinishOf(0), StartOf(2), 0, 1);
  const std::vector<Edge> edges = {{0, 1}, {1, 2}};
  const Conflict conflict = CheckEdges(builder.Build(), edges).value();
  EXPECT_THAT(conflict.activities, ElementsAre(0, 1, 2));
  EXPECT_THAT(conflict.links, ElementsAre(link));
  EXPECT_THAT(conflict.description, HasSubstr(R"("A1" before "A2")"));
  EXPECT_THAT(conflict.description, HasSubstr(R"("A2" must start at most 1 after "A0" finishes)"));
}

TEST(PlanCheck, FindsTheOneMissingEdgeAmongThousands) {
  constexpr int kCount = 10'000;
  constexpr int kLanes = 4;
  ProblemBuilder builder;
  const int crew = builder.AddResource(kLanes);
  Plan plan;
  for (int i = 0; i < kCount; ++i) {
    builder.AddActivity(Fixed{1}, {{crew, 1}});
    if (i < kLanes) continue;
    plan.edges.push_back({i - kLanes, i});
    plan.rules.push_back({i, i - kLanes, Kind::kAfterFinish, 0});
  }
  const Problem problem = builder.Build();
  EXPECT_FALSE(CheckEdges(problem, plan.edges));
  EXPECT_EQ(Judgement(problem, plan), "kept");
  plan.edges.erase(plan.edges.begin() + kCount / 2);
  EXPECT_EQ(CheckEdges(problem, plan.edges).value().activities.size(), kLanes + 1);
}

TEST(CheckRules, AcceptsDerivedRulesAndJudgesDamagedOnesAsExecutionDoes) {
  Random random(8);
  int accepted = 0;
  int rejected = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const Problem problem(RandomTightProblem(random));
    const int count = problem.activity_count();
    Plan plan;
    for (int k = random.Below(count); k > 0; --k) {
      const int second = random.Between(1, count - 1);
      plan.edges.push_back({random.Below(second), second});
    }
    std::vector<Cover> covers = NominalCovers(problem);
    if (!RuleDeriver(problem).Derive(plan.edges, covers, plan.rules) || plan.rules.empty()) {
      continue;
    }
    ASSERT_EQ(Judgement(problem, plan), "kept") << trial;

    StartRule& damaged = random.Pick(plan.rules);
    if (damaged.reference != kOrigin) damaged.kind = static_cast<Kind>(random.Below(3));
    damaged.delay *= random.Below(3);
    const bool sound = KeptAtExtremes(problem, plan) && KeepsLagsAtNominalDurations(problem, plan);
    ASSERT_EQ(Judgement(problem, plan) == "kept", sound) << trial << Judgement(problem, plan);
    ++(sound ? accepted : rejected);
  }
  EXPECT_GT(accepted, 200);
  EXPECT_GT(rejected, 200);
}

TEST(CheckRules, PutsRulesInExecutionOrderAndFollowsTheirChains) {
  ProblemBuilder builder = Crew(3, {1, 1, 1});
  builder.AddLink(FinishOf(0), StartOf(2), 3);
  const StartRule first{1, 0, Kind::kAfterFinish, 1};
  const StartRule second{2, 1, Kind::kAfterStart, 2};
  Plan plan{.rules = {second, first}};
  EXPECT_FALSE(CheckRules(builder.Build(), plan));
  EXPECT_THAT(plan.rules, ElementsAre(first, second));
}

TEST(CheckRules, AcceptsATieKeptByEqualRules) {
  ProblemBuilder builder = Crew(3, {1, 1, 1});
  builder.AddLink(StartOf(1), StartOf(2));
  builder.AddLink(StartOf(2), StartOf(1));
  Plan plan{.rules = {{1, 0, Kind::kWaitForFinish, 5}, {2, 0, Kind::kWaitForFinish, 5}}};
  EXPECT_EQ(Judgement(builder.Build(), plan), "kept");
  plan.rules[1].delay = 4;
  EXPECT_THAT(Judgement(builder.Build(), plan),
              HasSubstr(R"("A1" must start by the time "A2" starts, but)"));
}

TEST(CheckRules, RejectsAnEdgeKeptOnlyWhileADurationIsShort) {
  for (const Kind kind : {Kind::kAfterStart, Kind::kWaitForFinish}) {
    EXPECT_THAT(
        Judgement(Crew(1, {1, 1}).Build(), {.edges = {{0, 1}}, .rules = {{1, 0, kind, 1000}}}),
        HasSubstr(R"(An edge puts "A0" before "A1", but)"));
  }
}

TEST(CheckRules, RejectsRulesThatMissADateAtNominalDurations) {
  ProblemBuilder builder = Crew(1, {1});
  builder.data().activities[0].latest_finish = 5;
  EXPECT_THAT(Judgement(builder.Build(), {.rules = {{0, kOrigin, Kind::kAfterStart, 3.5}}}),
              HasSubstr(R"("A0" must finish by 5, but the start rules miss that by 0.5)"));
}

TEST(CheckRules, RejectsRulesThatCannotBeExecuted) {
  const Problem problem = Crew(3, {1, 1, 1}).Build();
  EXPECT_THAT(Judgement(problem, {.rules = {{1, 0, Kind::kAfterStart, -1}}}),
              HasSubstr("negative"));
  EXPECT_THAT(Judgement(problem, {.rules = {{1, 1, Kind::kAfterStart, 0}}}), HasSubstr("itself"));
  EXPECT_THAT(Judgement(problem, {.rules = {{1, kOrigin, Kind::kAfterFinish, 0}}}),
              HasSubstr("names no activity"));
  Plan circular{.rules = {{1, 2, Kind::kAfterStart, 0}, {2, 1, Kind::kAfterStart, 0}}};
  EXPECT_THAT(CheckRules(problem, circular).value().activities, UnorderedElementsAre(1, 2));
}

}  // namespace
}  // namespace ballast
