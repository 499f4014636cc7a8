#pragma once

#include <optional>

#include "core/search/team/team.h"

namespace ballast {

// The share of a search that should go to dispatching. It is 0 unless that was asked for, and
// where no dispatcher can beat the best order or be certified.
double DispatchShare(const SearchContext& context);

// Looks for a plan that dispatches around the team's best, in `steps` steps or by `end`, and makes
// it their best if it is. It gives up early if it shows no promise.
void SearchForDispatch(const SearchContext& context, Team& team, double steps, Moment end);

// The share of the objective that a plain priority rule saves over the worker's best plan, if it
// meets the lag-risk target too. Nothing if it saves nothing, or cannot be tried in a moment.
std::optional<double> GainOfPlainRule(Worker& worker, const Deadline& deadline);

}  // namespace ballast
