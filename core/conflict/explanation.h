#pragma once

#include <optional>
#include <span>

#include "core/exact/timetable_search.h"
#include "core/model/conflict.h"
#include "core/model/problem.h"

// Proofs that a problem has no plan. Each holds for every feature, and for every choice of modes.
// Remedies are given only where they are proven too: not for a conflict that was found with
// changeovers, differing calendars or differing modes left out of it.

namespace ballast {

// The conflicts that need little or no search: a demand above capacity, a budget that cannot be
// kept, lags and dates that cannot hold, or a job whose holds block its own way. Short of time it
// may miss one.
std::optional<Conflict> FindPlainConflict(const Problem& problem, const Deadline& deadline = {});

// Latest dates that leave a resource more work than time, in a problem with no plain conflict.
// Finding them needs no search, so `budget` is for reducing the conflict.
std::optional<Conflict> FindOverbookedDates(const Problem& problem, const ProofBudget& budget);

// Searches for any other conflict. It is for when a search for plans has ended with neither a plan
// nor a proof of its own, as it can with choices or with `kRelaxedInTimetables`.
std::optional<Conflict> ProveInfeasible(const Problem& problem, const ProofBudget& budget);

// Reduces and describes a conflict among `activities`, which with their dates are proven to have no
// timetable at planning durations, in a problem with no choices. When the budget runs out the
// conflict is true but not minimal.
Conflict ExplainConflict(const Problem& problem, std::span<const int> activities,
                         const ProofBudget& budget);

}  // namespace ballast
