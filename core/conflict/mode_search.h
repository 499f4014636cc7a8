#pragma once

#include <optional>

#include "core/exact/timetable_search.h"
#include "core/model/conflict.h"
#include "core/model/problem.h"

namespace ballast {

// Proves that no choice of modes has a timetable, by fixing one activity's mode at a time until
// each branch is refuted. Nothing if some choice cannot be refuted, or there are too many for the
// budget. The conflict has all that any branch needed, and no remedies.
std::optional<Conflict> RefuteEveryChoice(const Problem& problem, const ProofBudget& budget);

}  // namespace ballast
