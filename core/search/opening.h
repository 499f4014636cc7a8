#pragma once

#include "core/search/first_plan.h"
#include "core/search/team/worker.h"

namespace ballast {

// Gives `worker` its first best plan, from `first`, which has a candidate.
//
// That one is packed for planning durations, so it is likely to miss lags, and its rules are the
// dearest to derive. Where lags are at risk, a timetable with padded durations is tried before it.
//
// The context's rule is offered too, and on a large problem first. Returns whether the search
// should then go on from that rule.
bool OfferFirstPlans(const FirstPlan& first, Worker& worker);

}  // namespace ballast
