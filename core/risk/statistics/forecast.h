#pragma once

#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"
#include "core/risk/sampling/scenarios.h"

namespace ballast {

// However little time there is, the ranges of a dispatcher's times rest on so many scenarios.
inline constexpr int kFewestDispatched = 48;

// Each activity's part of the `nominal` timetable, and its criticality there.
std::vector<Assessment::ActivityForecast> ForecastNominally(const Problem& problem,
                                                            const Plan& plan,
                                                            const Execution& nominal);

// Takes the ranges and criticality of those `forecasts` from `scenarios`, or from as many of them
// as `deadline` allows. Where a dispatcher is at work, criticality takes
// the order of starts as it came about, and waiting for units as a rule.
void AddRanges(const Problem& problem, const Plan& plan, const Scenarios& scenarios, double risk,
               const Deadline& deadline, std::span<Assessment::ActivityForecast> forecasts);

}  // namespace ballast
