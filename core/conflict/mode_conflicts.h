#pragma once

#include <cstdint>
#include <optional>

#include "core/model/conflict.h"
#include "core/model/problem.h"

// Conflicts of modes and budgets that have nothing to do with time.

namespace ballast {

// An activity with several modes, each of which needs more of some resource than there is.
std::optional<Conflict> FindActivityWithNoMode(const Problem& problem);

// Budgets that no choice of modes keeps. One alone is always found. Several that only fail together
// are found if that takes at most `effort` steps, each a sum of one mode and one partial choice.
std::optional<Conflict> FindBudgetConflict(const Problem& problem, int64_t effort);

}  // namespace ballast
