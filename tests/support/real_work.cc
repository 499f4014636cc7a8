#include "tests/support/real_work.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "core/base/infinity.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

// Alike machines, each with a speed of its own.
struct Group {
  std::vector<int> machines;
  std::vector<double> speeds;
};

// Writes orders that go from one group of machines to the next.
class ShopBuilder : public ProblemBuilder {
 public:
  ShopBuilder(double spread, Random& random) : spread_(spread), random_(random) {}

  Shape Around(double mean) const {
    return spread_ > 0 ? Shape(Lognormal{mean, spread_ * mean}) : Fixed{mean};
  }

  Group AddGroup(int count, int families = 0, double changeover = 0, int calendar = kElapsed) {
    std::vector<Changeovers::Listed> times;
    for (int from = 0; from < families && changeover > 0; ++from) {
      for (int to = 0; to < families; ++to) {
        if (from != to)
          times.push_back({from, to, std::round(changeover * random_.Uniform(0.5, 1.5))});
      }
    }
    Group group;
    for (int k = 0; k < count; ++k) {
      group.machines.push_back(AddResource(1));
      group.speeds.push_back(random_.Uniform(0.85, 1.15));
      data().resources.back().calendar = calendar;
      if (!times.empty()) data().resources.back().changeovers = {times, 0, random_.Below(families)};
    }
    return group;
  }

  // It can be done on two to five of the group's machines, and follows the last step unless it is
  // the `first`.
  Activity& AddStep(const Group& group, double mean, bool first,
                    int family = Changeovers::kNoFamily) {
    const int i = AddActivity(Fixed{0});
    if (!first) AddPrecedence(i - 1, i);
    std::vector<int> allowed(group.machines.size());
    std::iota(allowed.begin(), allowed.end(), 0);
    random_.Shuffle(allowed);
    allowed.resize(std::min<size_t>(allowed.size(), random_.Between(2, 5)));
    Activity& step = data().activities[i];
    for (const int k : allowed) {
      const int machine = group.machines[k];
      step.modes.push_back({data().resources[machine].id,
                            Distribution(Around(mean * group.speeds[k])),
                            {{machine, 1}},
                            data().resources[machine].calendar});
    }
    step.SetMode(0);
    step.family = family;
    return step;
  }

  // The last step keeps its machine until the next, which is still to be added, starts.
  void HoldMachine() {
    Activity& step = data().activities.back();
    for (const Mode& mode : step.modes) {
      step.holds.push_back({mode.demands.front().resource, StartOf(std::ssize(data().activities))});
    }
  }

  void MakeLastDue(double time) {
    static constexpr std::array<double, 6> kWeights = {1, 1, 1, 2, 2, 4};
    data().activities.back().due = time;
    data().activities.back().weight = random_.Pick(kWeights);
  }

  // A network in layers of `width`, in which each activity needs one or two of the resources.
  // Returns the first activity.
  int AddNetwork(int count, int width, int most_units) {
    const int first = std::ssize(data().activities);
    const int pools = std::ssize(data().resources);
    for (int k = 0; k < count; ++k) {
      std::vector<Demand> demands = {{random_.Below(pools), random_.Between(1, most_units)}};
      const int second = random_.Below(pools);
      if (second > demands.front().resource)
        demands.push_back({second, random_.Between(1, most_units)});
      const int i = AddActivity(Around(random_.Between(1, 15)), demands);
      for (int links = random_.Between(1, 2); links > 0 && k >= width; --links) {
        AddPrecedence(i - random_.Between(width / 2, width), i);
      }
    }
    return first;
  }

 private:
  const double spread_;
  Random& random_;
};

ProblemData AnyFactory(int activities, double spread, bool is_crewed, Random& random) {
  constexpr double kDay = 1440;
  constexpr double kWorkingWeek = 5 * kDay;
  constexpr int kOrders = 160;
  constexpr int kFamilies = 6;
  struct Kind {
    int machines;
    double share;  // Of the orders.
    double load;
    double changeover;
    bool works_nights = true;
    bool is_tank = false;
  };
  constexpr std::array<Kind, 7> kKinds = {{{2, 0.8, 0.55, 0},
                                           {5, 0.85, 0.72, 35},
                                           {4, 0.7, 0.7, 40},
                                           {2, 0.4, 0.5, 0},
                                           {2, 0.35, 0.45, 0, false},
                                           {2, 0.3, 0.45, 30, true, true},
                                           {3, 1, 0.4, 0}}};
  const int scale = std::max(1, activities / 700);
  ShopBuilder shop(spread, random);
  std::vector<Interval> day_shifts(5);
  for (int day = 0; day < 5; ++day) day_shifts[day] = {day * kDay, day * kDay + 960};
  const Calendar by_day = Repeating(day_shifts, 7 * kDay);
  const int plant = shop.AddCalendar(Repeating({{0, kWorkingWeek}}, 7 * kDay));
  const int days = shop.AddCalendar(by_day);
  std::vector<Group> groups;
  groups.reserve(kKinds.size());
  for (const Kind& kind : kKinds) {
    groups.push_back(shop.AddGroup(kind.machines * scale, kFamilies, kind.changeover,
                                   kind.works_nights ? plant : days));
  }
  const int operators =
      is_crewed ? shop.AddVaryingResource(9 * scale, {{{0, kInfinity}, &by_day, 16 * scale}}) : 0;

  for (int order = 0; order < kOrders * scale; ++order) {
    const int family = random.Below(kFamilies);
    const double release = random.Chance(0.15) ? 0 : random.Below(5400);
    double work = 0;
    for (size_t k = 0; k < kKinds.size(); ++k) {
      const Kind& kind = kKinds[k];
      if (!random.Chance(kind.share)) continue;
      const double mean = kind.load * kind.machines * kWorkingWeek / (kOrders * kind.share) *
                          random.Uniform(0.4, 1.6);
      Activity& step = shop.AddStep(groups[k], mean, work == 0, family);
      if (work == 0) step.earliest_start = release;
      work += mean;
      if (!is_crewed) continue;
      for (Mode& mode : step.modes) mode.demands.push_back({operators, 1});
      step.SetMode(0);
      if (kind.is_tank) shop.HoldMachine();
    }
    const double due = release + 120 + random.Uniform(1.3, 4) * work;
    shop.MakeLastDue(due + std::floor(due / kWorkingWeek) * 2 * kDay);
  }
  return shop.data();
}

}  // namespace

ProblemData Factory(int activities, double spread, Random& random) {
  return AnyFactory(activities, spread, /*is_crewed=*/false, random);
}

ProblemData CrewedFactory(int activities, double spread, Random& random) {
  return AnyFactory(activities, spread, /*is_crewed=*/true, random);
}

ProblemData Portfolio(int activities, double spread, Random& random) {
  constexpr int kSize = 50;
  ShopBuilder portfolio(spread, random);
  for (int pool = 0; pool < 8; ++pool)
    portfolio.AddResource(std::max(6, activities / 100 + random.Between(0, 2)));
  for (int project = 0; project < activities / kSize; ++project) {
    const double release = random.Below(200);
    const int first = portfolio.AddNetwork(kSize - 1, /*width=*/8, /*most_units=*/4);
    const int end = portfolio.AddActivity(Fixed{0});
    for (int i = first; i < end; ++i) {
      portfolio.data().activities[i].earliest_start = release;
      portfolio.AddPrecedence(i, end);
    }
    portfolio.MakeLastDue(release + random.Uniform(100, 220));
  }
  return portfolio.data();
}

ProblemData LevelledProject(int activities, double spread, Random& random) {
  ShopBuilder project(spread, random);
  for (int trade = 0; trade < 12; ++trade) project.AddResource(random.Between(16, 24));
  project.AddNetwork(activities, /*width=*/200, /*most_units=*/6);
  return project.data();
}

ProblemData FlowLine(int activities, double spread, Random& random) {
  constexpr int kStations = 10;
  ShopBuilder line(spread, random);
  std::vector<Group> stations(kStations);
  for (Group& station : stations) station = line.AddGroup(2);
  for (int i = 0; i < activities / kStations * kStations; ++i) {
    line.AddStep(stations[i % kStations], random.Between(5, 95), i % kStations == 0);
    if (i % kStations % 3 == 1) line.HoldMachine();
  }
  return line.data();
}

ProblemData Bottleneck(int activities, double spread, Random& random) {
  constexpr int kFamilies = 15;
  constexpr double kMean = 30;
  ShopBuilder shop(spread, random);
  const Group before = shop.AddGroup(3);
  const Group bottleneck = shop.AddGroup(1, kFamilies, 4 * kMean);
  const Group after = shop.AddGroup(3);
  const int jobs = activities / 3;
  for (int job = 0; job < jobs; ++job) {
    const int family = random.Below(kFamilies);
    const double release = random.Uniform(0, 1.4 * kMean * jobs);
    for (const Group* group : {&before, &bottleneck, &after}) {
      Activity& step =
          shop.AddStep(*group, kMean * random.Uniform(0.4, 1.6), group == &before, family);
      if (group == &before) step.earliest_start = release;
    }
    shop.MakeLastDue(release + kMean * random.Uniform(20, 120));
  }
  return shop.data();
}

ProblemData PlantWithLimits(int activities, double spread, Random& random) {
  constexpr double kMean = 60;
  ShopBuilder plant(spread, random);
  const std::array groups = {plant.AddGroup(4), plant.AddGroup(3), plant.AddGroup(4)};
  const int batches = activities / 3;
  for (int batch = 0; batch < batches; ++batch) {
    const double release = random.Uniform(0, kMean * batches / 2.6);
    for (int k = 0; k < 3; ++k) {
      Activity& step = plant.AddStep(groups[k], kMean * random.Uniform(0.5, 1.5), k == 0);
      if (k == 0) step.earliest_start = release;
      if (k == 1) plant.data().links.back().max_lag = 4 * kMean;
    }
    plant.MakeLastDue(release + kMean * random.Uniform(4, 10));
  }
  return plant.data();
}

}  // namespace ballast
