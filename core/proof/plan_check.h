#pragma once

#include <optional>
#include <span>

#include "core/model/conflict.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"

// Checks the promises of a plan. This shares no code with the searches that make plans.

namespace ballast {

// Why `edges` are no partial-order schedule: they cannot hold with the lags at planning durations,
// or they let a resource be overloaded.
std::optional<Conflict> CheckEdges(const Problem& problem, std::span<const Edge> edges);

// Why the rules of `plan`, whose edges pass `CheckEdges`, break a promise. The rules may come in
// any order; if they pass, they are left in execution order.
std::optional<Conflict> CheckRules(const Problem& problem, Plan& plan);

}  // namespace ballast
