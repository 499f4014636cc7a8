// A freeze, as a reduction: frozen work has one mode, and links keep its sequences. Any plan for
// the frozen problem is then one for the stated problem, and every search and executor obeys it.

#pragma once

#include <span>

#include "core/plan/booking.h"
#include "core/plan/plan.h"
#include "core/replan/history.h"

namespace ballast {

// The problem in which the work of frozen bookings keeps its mode, and its place on each of its
// machines or, if it has none, among the users of each of its pools. Other work goes after it,
// unless frozen work has to wait for that. Positions are kept but for those of modes, and the added
// links come last.
Problem Frozen(const Problem& problem, const History& history, std::span<const Booking> bookings);

// A plan for `frozen`, with the edges that it needs once the added links are gone.
Plan Thawed(const Problem& frozen, Plan plan);

}  // namespace ballast
