#pragma once

#include <optional>

#include "core/base/deadline.h"
#include "core/model/problem.h"

namespace ballast {

// With these, lags do not add up along a path, or results name a link by its position.
inline constexpr Features kBeyondImpliedLags =
    kCalendars | kForeseenLinks | kChangeovers | kAvailability;

// The problem less the links and maximum lags that others imply, for any durations. A forward lag
// gives way only to forward ones, so a plan for either problem is one for the other, with the same
// lag risk. The work is linear in the lags, so some implied ones may stay. Nothing if too few go to
// repay a copy, or if no lag can be missed, since forward ones alone cost a search little.
std::optional<Problem> WithoutImpliedLags(const Problem& problem, const Deadline& deadline);

}  // namespace ballast
