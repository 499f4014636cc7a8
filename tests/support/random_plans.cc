#include "tests/support/random_plans.h"

#include <algorithm>
#include <limits>

#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

using Kind = StartRule::Kind;

void AddRandomRule(int activity, double scale, Random& random, ProblemBuilder& builder,
                   Plan& plan) {
  const int reference = random.Between(std::max(kOrigin, activity - 6), activity - 1);
  const double delay = random.Uniform(0, 4 * scale);
  if (reference == kOrigin) {
    plan.rules.push_back({activity, kOrigin, Kind::kAfterStart, delay});
    builder.data().activities[activity].earliest_start = delay;
  } else if (random.Chance(0.2)) {
    plan.rules.push_back({activity, reference, Kind::kWaitForFinish, delay});
  } else if (random.Chance(0.25)) {
    plan.rules.push_back({activity, reference, Kind::kAfterStart, delay});
    builder.AddLink(StartOf(reference), StartOf(activity), delay);
  } else {
    plan.rules.push_back({activity, reference, Kind::kAfterFinish, random.Chance(0.5) ? delay : 0});
    builder.AddLink(FinishOf(reference), StartOf(activity), plan.rules.back().delay);
  }
}

void AddMissableLags(double scale, const Plan& plan, Random& random, ProblemBuilder& builder) {
  const Problem problem = builder.Build();
  const int count = problem.activity_count();
  const std::vector<double> starts =
      Execute(problem, plan.rules, problem.nominal_durations()).starts;
  const auto time_of = [&](Event event) {
    return starts[event.activity] +
           (event.end == End::kFinish ? problem.nominal_durations()[event.activity] : 0);
  };
  for (int k = 0; k < 1 + count / 5; ++k) {
    const Event from{random.Below(count), random.Chance(0.5) ? End::kStart : End::kFinish};
    const Event to = FinishOf(random.Below(count));
    const double distance = time_of(to) - time_of(from);
    builder.AddLink(from, to, distance - random.Uniform(2, 20) * scale,
                    distance + random.Uniform(2, 20) * scale);
  }
  const int dated = random.Below(count);
  builder.data().activities[dated].latest_finish = time_of(FinishOf(dated)) + 8 * scale;
}

}  // namespace

Shape RandomShape(Random& random, double scale) {
  const double low = random.Uniform(1, 5) * scale;
  const double spread = random.Uniform(0.1, 4) * scale;
  const double mode = low + spread * random.Unit();
  switch (random.Below(7)) {
    case 0:
      return Fixed{low};
    case 1:
      return Normal{low, spread};
    case 2:
      return Lognormal{low, spread};
    case 3:
      return Uniform{low, low + spread};
    case 4:
      return Triangular{low, mode, low + 3 * spread};
    case 5:
      return Pert{low, mode, low + 3 * spread};
    default:
      return Discrete{{low, mode, low + 5 * spread}, {6, 3, random.Uniform(0.1, 2)}};
  }
}

PlannedProblem RandomNetwork(int activities, Random& random, double scale) {
  ProblemBuilder builder;
  Plan plan;
  for (int i = 0; i < activities; ++i) {
    builder.AddActivity(RandomShape(random, scale));
    for (int rules = random.Below(4); rules > 0; --rules) {
      AddRandomRule(i, scale, random, builder, plan);
    }
  }
  AddMissableLags(scale, plan, random, builder);
  return {builder.data(), plan};
}

PlannedProblem DispatchedJobShop(int jobs, int machines, double spread, Random& random) {
  PlannedProblem shop{.data = RandomJobShop(jobs, machines, spread, random),
                      .plan = {.keeps_every_lag = true}};
  std::vector<int> steps_done(jobs);
  std::vector<int> last_on_machine(machines, kOrigin);
  std::vector<double> finishes(jobs * machines);
  const auto machine_of = [&](int activity) {
    return shop.data.activities[activity].demands[0].resource;
  };
  const auto previous_in_job = [&](int activity) {
    return activity % machines == 0 ? kOrigin : activity - 1;
  };
  const auto finish_of = [&](int activity) { return activity == kOrigin ? 0 : finishes[activity]; };

  for (int placed = 0; placed < jobs * machines; ++placed) {
    int next = 0;
    double start = std::numeric_limits<double>::infinity();
    for (int job = 0; job < jobs; ++job) {
      if (steps_done[job] == machines) continue;
      const int i = job * machines + steps_done[job];
      const double ready =
          std::max(finish_of(previous_in_job(i)), finish_of(last_on_machine[machine_of(i)]));
      if (ready < start) next = i;
      start = std::min(start, ready);
    }
    int& last = last_on_machine[machine_of(next)];
    for (const int reference : {previous_in_job(next), last}) {
      if (reference != kOrigin) shop.plan.rules.push_back({next, reference, Kind::kAfterFinish, 0});
    }
    if (last != kOrigin) shop.plan.edges.push_back({last, next});
    last = next;
    finishes[next] = start + shop.data.activities[next].duration.nominal();
    ++steps_done[next / machines];
  }
  return shop;
}

PlannedProblem Series(const std::vector<Shape>& durations) {
  ProblemBuilder builder;
  Plan plan;
  for (const Shape& duration : durations) {
    const int i = builder.AddActivity(duration);
    if (i == 0) continue;
    builder.AddPrecedence(i - 1, i);
    plan.rules.push_back({i, i - 1, Kind::kAfterFinish, 0});
  }
  return {builder.data(), plan};
}

}  // namespace ballast
