#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/components.h"
#include "core/temporal/edge.h"

namespace ballast {

// The activities in an order in which `edges` and the links that are never missed let them start.
// A component of several activities is a circle.
Components OrderOfStarts(const Problem& problem, std::span<const Edge> edges);

// For each resource, the activities that claim it, in the order of `starts`.
std::vector<std::vector<int>> UsersInOrder(const Problem& problem, const Components& starts);

}  // namespace ballast
