#include "tests/support/problem_builder.h"

#include <string>
#include <utility>

namespace ballast {

int ProblemBuilder::AddResource(int capacity) {
  const int index = std::ssize(data_.resources);
  data_.resources.push_back({"R" + std::to_string(index), capacity});
  return index;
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
