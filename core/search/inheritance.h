#pragma once

#include <optional>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/search/scoring/candidate.h"
#include "core/search/traits.h"

namespace ballast {

// Makes an earlier plan fit the problem as it is now. If it still keeps every promise, it is the
// candidate's plan as it stands. Its modes are those of `traits`, which are left in those that it
// chooses at planning durations. If not, as much of its order is
// kept as the lags allow, and the resources get the further edges that they need. Nothing if that
// fails.
std::optional<Candidate> Inherit(Traits& traits, Plan earlier, Random& random,
                                 const Deadline& deadline);

}  // namespace ballast
