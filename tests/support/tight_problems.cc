#include "tests/support/tight_problems.h"

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

void AddRandomDates(Activity& activity, double unit, double all_due, Random& random) {
  if (random.Chance(0.15)) activity.earliest_start = unit * random.Below(6);
  if (random.Chance(0.1)) activity.latest_start = unit * random.Between(2, 12);
  if (random.Chance(all_due)) activity.latest_finish = unit * random.Between(7, 12);
}

void AddRandomLinks(ProblemBuilder& builder, double unit, Random& random) {
  const int count = static_cast<int>(builder.data().activities.size());
  const auto any_end = [&](int i) { return random.Chance(0.5) ? StartOf(i) : FinishOf(i); };
  for (int links = random.Below(count + 1); links > 0; --links) {
    const int first = random.Below(count);
    const Event from = any_end(first);
    const Event to = any_end((first + random.Between(1, count - 1)) % count);
    const int least = random.Between(-4, 2);
    std::optional<double> most;
    if (random.Chance(0.6)) most = unit * (least + random.Below(7));
    builder.AddLink(from, to, unit * least, most);
  }
}

}  // namespace

ProblemData RandomTightProblem(Random& random) {
  constexpr std::array kUnits = {1.0, 0.1, 1.0 / 3, 37.3};
  const double unit = random.Pick(kUnits);
  const double chance_of_due = random.Chance(0.4) ? 1 : 0.1;
  ProblemBuilder builder;
  builder.AddResource(random.Between(2, 4));
  builder.AddResource(random.Between(1, 2));
  const int count = random.Between(2, 6);
  for (int i = 0; i < count; ++i) {
    builder.AddActivity(Fixed{unit * random.Below(6)},
                        {{0, random.Below(3)}, {1, random.Below(2)}});
    AddRandomDates(builder.data().activities.back(), unit, chance_of_due, random);
  }
  AddRandomLinks(builder, unit, random);
  return builder.data();
}

ProblemData RandomBlockingShop(Random& random) {
  ProblemBuilder builder;
  for (int r = 0; r < 3; ++r) builder.AddResource(r == 0 ? random.Between(1, 3) : 1);
  for (int jobs = random.Between(2, 3); jobs > 0; --jobs) {
    const int steps = random.Between(2, 3);
    for (int step = 0; step < steps; ++step) {
      const int resource = random.Below(3);
      const int units = random.Between(1, builder.data().resources[resource].capacity);
      const int i = builder.AddActivity(Fixed{1.0 * random.Between(1, 3)}, {{resource, units}});
      if (step == 0) continue;
      builder.AddPrecedence(i - 1, i);
      if (random.Chance(0.2)) builder.data().links.back().max_lag = random.Below(2);
      Activity& previous = builder.data().activities[i - 1];
      if (random.Chance(0.3)) continue;
      previous.holds = {
          {previous.demands[0].resource, random.Chance(0.85) ? StartOf(i) : FinishOf(i)}};
    }
    if (random.Chance(0.8)) builder.data().activities.back().latest_finish = random.Between(6, 12);
  }
  return builder.data();
}

int AddShift(ProblemData& data, double start, double end, double day) {
  std::vector<Interval> time_off;
  for (int k = -1; k < 3; ++k) time_off.push_back({k * day + end, (k + 1) * day + start});
  std::vector<NamedCalendar> calendars;
  if (data.calendars) calendars = *data.calendars;
  calendars.push_back({"shift", Calendar::Without(time_off, 0, day).value()});
  data.calendars = std::make_shared<const std::vector<NamedCalendar>>(calendars);
  return static_cast<int>(calendars.size()) - 1;
}

ProblemData RandomShiftWork(Random& random) {
  ProblemBuilder builder;
  ProblemData& data = builder.data();
  const std::array calendars = {AddShift(data, 0, 4, 6), AddShift(data, 2, 5, 6), kElapsed};
  const bool is_shared = random.Chance(0.3);
  const auto any_calendar = [&] { return is_shared ? calendars[0] : random.Pick(calendars); };
  const int machine = builder.AddResource(1);
  for (int count = random.Between(2, 4); count > 0; --count) {
    const int i = builder.AddActivity(Fixed{1.0 * random.Below(4)}, {{machine, random.Below(2)}});
    data.activities[i].calendar = any_calendar();
    if (!is_shared && random.Chance(0.4)) {
      data.activities[i].on_break = random.Chance(0.5) ? OnBreak::kAvoid : OnBreak::kRunThrough;
    }
    AddRandomDates(data.activities[i], 1, 0.7, random);
  }
  AddRandomLinks(builder, 1, random);
  for (Link& link : data.links) link.calendar = any_calendar();
  return data;
}

}  // namespace ballast
