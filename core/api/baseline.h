// What a plan remembers of the result that it came in, and what later calls make of that.

#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "ballast/v1/problem.pb.h"
#include "ballast/v1/result.pb.h"
#include "core/plan/booking.h"
#include "core/replan/history.h"

namespace ballast {

// Of options that have their defaults.
v1::Goal GoalOf(const v1::SolveOptions& options);

// Gives the result's plan its timetable and promises, and the options' goal if it has none.
// `frozen` are activities' ids.
void Remember(v1::Result& result, const std::set<std::string>& frozen = {});

// `options`, with the plan's goal in place of those that are unset. A plan without one was made
// under the policy that it has.
v1::SolveOptions WithGoalOf(const v1::Plan& plan, v1::SolveOptions options);

// The plan with the times that it remembers on the problem's clock, or without them if the two
// clocks have nothing in common.
v1::Plan OnClockOf(const v1::Problem& stated, v1::Plan plan);

// The ids of its activities, as views.
absl::flat_hash_set<std::string_view> IdsIn(const v1::Baseline& baseline);

// Of the plan's baseline, which is on the clock of `stated`, as `problem` and `history` are.
std::vector<Booking> BookingsOf(const v1::Plan& plan, const v1::Problem& stated,
                                const Problem& problem, const History& history);

// As much of the result that the plan came in as it remembers.
v1::Result ResultOf(const v1::Plan& plan);

// `Result.changes`, given `ResultOf` the earlier plan. Nothing if they have no clock in common.
std::optional<v1::Comparison> ChangesBetween(const v1::Result& earlier, const v1::Result& result);

}  // namespace ballast
