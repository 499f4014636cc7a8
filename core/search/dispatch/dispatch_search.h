#pragma once

#include "core/search/dispatch/plain_rules.h"
#include "core/search/team/context.h"
#include "core/search/team/pace.h"
#include "core/search/team/team.h"

namespace ballast {

// Whether the result may be a plan that dispatches: that was asked for, and such a plan can beat
// the best order and be certified.
bool MayDispatch(const SearchContext& context);

// Offers the worker the context's rule: as it is, or as the order in which it starts work at
// nominal durations. If it may, it paces a rule that misses lags.
void OfferRule(bool as_order, bool may_pace, Worker& worker);

// Offers the worker the earlier plan with new and displaced work fitted in. The context has a rule
// and bookings, and its first candidate is that plan if it `is_inherited`.
void OfferInsertions(bool is_inherited, Worker& worker);

// Each looks for a better plan than the team's best, in `steps` steps or by `end`, and gives up
// early if it shows no promise. The first goes on from the context's rule, and the second stays
// around the team's best order.
void ImproveRule(const SearchContext& context, Team& team, double steps, Moment end);
void GuardOrder(const SearchContext& context, Team& team, double steps, Moment end);

}  // namespace ballast
