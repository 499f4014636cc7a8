#include "tests/support/random_shops.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/problem_builder.h"

namespace ballast {

ProblemData RandomProject(int activities, bool with_max_lags, double spread, Random& random) {
  ProblemBuilder builder;
  const std::vector<int> capacities = {1, 4, 7};
  for (const int capacity : capacities) builder.AddResource(capacity);
  for (int i = 0; i < activities; ++i) {
    std::vector<Demand> demands;
    for (int r = 0; r < 3; ++r) {
      if (random.Chance(0.3 * (r + 1))) demands.push_back({r, random.Between(1, capacities[r])});
    }
    const double mean = random.Uniform(1, 9);
    builder.AddActivity(Normal{mean, spread * mean}, demands);
    if (with_max_lags && i % 2 == 1) {
      builder.AddLink(FinishOf(i - 1), StartOf(i), 0, random.Uniform(0, 5));
    } else if (i > 0 && random.Chance(0.6)) {
      builder.AddPrecedence(random.Below(i), i);
    }
  }
  return std::move(builder.data());
}

ProblemData RandomPoolProject(int activities, double spread, Random& random) {
  constexpr int kPools = 4;
  constexpr int kWidth = 30;  // The furthest that a link reaches.
  ProblemBuilder builder;
  for (int r = 0; r < kPools; ++r) builder.AddResource(random.Between(25, 35));
  for (int i = 0; i < activities; ++i) {
    std::vector<Demand> demands;
    for (int r = 0; r < kPools; ++r) {
      if (random.Chance(0.75)) demands.push_back({r, random.Between(1, 10)});
    }
    const double mean = random.Between(1, 10);
    builder.AddActivity(Normal{mean, spread * mean}, demands);
    if (const int before = i - random.Between(1, kWidth); before >= 0)
      builder.AddPrecedence(before, i);
    if (const int after = i + random.Between(1, kWidth); after < activities)
      builder.AddPrecedence(i, after);
  }
  return std::move(builder.data());
}

ProblemData WithSecondModes(ProblemData data, Random& random) {
  const int count = std::ssize(data.resources);
  for (Activity& activity : data.activities) {
    const double factor = random.Between(3, 8) / 4.0;
    Mode other{"B", Distribution(Normal{factor * activity.duration.nominal(),
                                        factor * activity.duration.Stddev()})};
    const int shift = random.Between(1, count - 1);
    for (const Demand demand : activity.demands) {
      const int resource = (demand.resource + shift) % count;
      other.demands.push_back(
          {resource, std::min(demand.units, data.resources[resource].capacity)});
    }
    activity.modes = {{"A", activity.duration, activity.demands}, std::move(other)};
  }
  return data;
}

ProblemData WithBudget(ProblemData data) {
  const int budget = std::ssize(data.resources);
  const int count = std::ssize(data.activities);
  data.resources.push_back({.id = "budget", .capacity = count + count / 2, .is_consumable = true});
  for (Activity& activity : data.activities) {
    activity.modes[0].demands.push_back({budget, 2});
    activity.modes[1].demands.push_back({budget, 1});
    activity.SetMode(0);
  }
  return data;
}

ProblemData WithFamilies(ProblemData data, double longest, Random& random) {
  constexpr int kFamilies = 3;
  for (Activity& activity : data.activities) activity.family = random.Below(kFamilies);
  for (Resource& resource : data.resources) {
    if (resource.capacity != 1 || resource.is_consumable) continue;
    std::vector<Changeovers::Listed> listed;
    listed.reserve(kFamilies);
    for (int from = 0; from < kFamilies; ++from) {
      listed.push_back({from, (from + 1) % kFamilies, longest * random.Between(0, 4) / 4});
    }
    resource.changeovers = Changeovers(listed, longest / 2, random.Between(-1, kFamilies - 1));
  }
  return data;
}

ProblemData WithoutBuffers(ProblemData data) {
  for (const Link& link : data.links) {
    Activity& activity = data.activities[link.from.activity];
    if (!activity.holds.empty()) continue;
    for (int r = 0; r < std::ssize(data.resources); ++r) activity.holds.push_back({r, link.to});
  }
  return data;
}

ProblemData WithDueDates(ProblemData data, double share, Random& random) {
  std::vector<double> work;
  work.reserve(data.activities.size());
  for (const Activity& activity : data.activities) work.push_back(activity.duration.nominal());
  std::vector<bool> is_last(work.size(), true);
  for (const Link& link : data.links) {
    work[link.to.activity] += work[link.from.activity];
    is_last[link.from.activity] = false;
  }
  for (size_t i = 0; i < work.size(); ++i) {
    if (!is_last[i]) continue;
    data.activities[i].due = share * work[i];
    data.activities[i].weight = random.Between(1, 4);
  }
  return data;
}

}  // namespace ballast
