#include "tests/support/problem_builder.h"

#include <array>
#include <limits>
#include <memory>
#include <string>
#include <utility>

namespace ballast {

int ProblemBuilder::AddResource(int capacity) {
  const int index = std::ssize(data_.resources);
  data_.resources.push_back({"R" + std::to_string(index), capacity});
  return index;
}

int ProblemBuilder::AddVaryingResource(int usual, const std::vector<Availability::Entry>& entries) {
  int periods = std::numeric_limits<int>::max();
  const Availability availability = Availability::Of(usual, entries, periods).value();
  const int resource = AddResource(availability.Most());
  data_.resources[resource].availability = availability;
  return resource;
}

int ProblemBuilder::AddActivity(Shape duration, std::vector<Demand> demands) {
  const int index = std::ssize(data_.activities);
  data_.activities.push_back({.id = "A" + std::to_string(index),
                              .duration = Distribution(std::move(duration)),
                              .demands = std::move(demands)});
  return index;
}

int ProblemBuilder::AddLink(Event from, Event to, double min_lag, std::optional<double> max_lag) {
  data_.links.push_back({from, to, min_lag, max_lag});
  return std::ssize(data_.links) - 1;
}

int ProblemBuilder::AddPrecedence(int predecessor, int successor) {
  return AddLink(FinishOf(predecessor), StartOf(successor));
}

int ProblemBuilder::AddCalendar(Calendar calendar) {
  std::vector<NamedCalendar> calendars;
  if (data_.calendars) calendars = *data_.calendars;
  const int index = std::ssize(calendars);
  calendars.push_back({"C" + std::to_string(index), std::move(calendar)});
  data_.calendars = std::make_shared<const std::vector<NamedCalendar>>(std::move(calendars));
  return index;
}

Calendar Repeating(const std::vector<Interval>& periods, double cycle) {
  std::vector<Interval> time_off;
  double end = 0;
  for (int round = 0; round < 4; ++round) {
    for (const Interval period : periods) {
      time_off.push_back({end, round * cycle + period.start});
      end = round * cycle + period.end;
    }
  }
  return Calendar::Without(time_off, 0, cycle).value();
}

Calendar Weekly(const std::vector<Interval>& periods, int days) {
  std::vector<Interval> week;
  for (int day = 0; day < days; ++day) {
    for (const auto [start, end] : periods) week.push_back({24 * day + start, 24 * day + end});
  }
  return Repeating(week, 7 * 24);
}

ProblemData OnShifts(ProblemData shop) {
  ProblemBuilder builder;
  builder.data() = std::move(shop);
  const std::array calendars = {builder.AddCalendar(Weekly({{7, 12}, {12.5, 15.5}})),
                                builder.AddCalendar(Weekly({{6, 22}}, 6)),
                                builder.AddCalendar(Weekly({{18, 30}})), kElapsed};
  for (Activity& activity : builder.data().activities) {
    activity.calendar = calendars[activity.demands.front().resource % calendars.size()];
    activity.duration =
        Distribution(Normal{activity.duration.nominal() / 10, activity.duration.Stddev() / 10});
  }
  return std::move(builder.data());
}

ProblemData RandomJobShop(int jobs, int machines, double spread, Random& random) {
  ProblemBuilder shop;
  std::vector<int> route(machines);
  for (int& machine : route) machine = shop.AddResource(1);
  for (int job = 0; job < jobs; ++job) {
    random.Shuffle(route);
    for (int step = 0; step < machines; ++step) {
      const double mean = random.Between(1, 99);
      const int operation =
          shop.AddActivity(Normal{mean, mean * random.Uniform(0, spread)}, {{route[step], 1}});
      if (step > 0) shop.AddPrecedence(operation - 1, operation);
    }
  }
  return std::move(shop.data());
}

}  // namespace ballast
