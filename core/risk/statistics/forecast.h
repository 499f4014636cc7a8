#pragma once

#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"
#include "core/risk/sampling/scenarios.h"

namespace ballast {

// Each activity's times and criticality if every duration is nominal.
std::vector<Assessment::ActivityForecast> ForecastNominally(const Problem& problem,
                                                            const Plan& plan);

// The same with ranges and criticality taken from `scenarios`, or from as many of their blocks as
// `deadline` allows, but at least one.
std::vector<Assessment::ActivityForecast> ForecastActivities(const Problem& problem,
                                                             const Plan& plan,
                                                             const Scenarios& scenarios,
                                                             double risk, const Deadline& deadline);

}  // namespace ballast
