#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// Parts of a problem, or of a plan for it, that cannot hold together.
struct Conflict {
  // Raising a capacity to `capacity` would remove the conflict.
  struct CapacityRemedy {
    int resource;
    int capacity;
  };

  // Setting a lag or date to `value`, as the problem states it, would remove the conflict.
  struct LagRemedy {
    int lag;  // A position in `Problem::lags()`.
    double value;
  };

  // Adds a remedy, unless `problem` could not state that capacity in one number.
  void OfferCapacity(const Problem& problem, int resource, int64_t units) {
    const bool must_be_unary = problem.data().resources[resource].changeovers.are_stated();
    if (problem.varies(resource)) return;
    if (units > (must_be_unary ? 1 : std::numeric_limits<int>::max())) return;
    capacity_remedies.push_back({resource, static_cast<int>(units)});
  }

  std::vector<int> activities;
  std::vector<int> links;
  std::vector<int> resources;
  std::string description;  // Plain words, with the user's ids.
  bool minimal = false;     // Whether dropping any one part is known to remove the conflict.
  std::vector<CapacityRemedy> capacity_remedies;
  std::vector<LagRemedy> lag_remedies;
};

}  // namespace ballast
