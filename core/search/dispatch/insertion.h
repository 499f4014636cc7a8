// Plans that fit work into an earlier plan, and leave the rest where it was. The work to fit in is
// what has no booking, and what new time off has put out of its place.

#pragma once

#include <vector>

#include "core/plan/plan.h"
#include "core/search/team/context.h"

namespace ballast {

// Variants of `earlier`, which dispatches: that work is as urgent as the context's rule finds it,
// or the most urgent of all, and what is due to start soon may be held to its booked modes.
std::vector<Plan> InsertionsInto(const Plan& earlier, const SearchContext& context);

// Plans that dispatch the booked work in its modes and sequences, and the other work between it.
// They are only fit to be made into orders.
std::vector<Plan> InsertionsBetweenBookings(const SearchContext& context);

}  // namespace ballast
