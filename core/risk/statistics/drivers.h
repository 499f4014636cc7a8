#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/plan.h"
#include "core/risk/assessment.h"
#include "core/risk/sampling/scenarios.h"

namespace ballast {

// Only this many sources of uncertainty are measured: those whose spread, weighted by criticality,
// is greatest. Pooled events are not among them.
inline constexpr int kMostDrivers = 32;

// The time saved at `risk` by removing each source of uncertainty, the largest first, without those
// that save nothing. Each is measured by executing `scenarios` again with that one source removed.
// Short of time it uses fewer of them, and gives nothing if it has no time at all. `drawn` is
// that of their sampler.
std::optional<std::vector<Assessment::Driver>> FindDrivers(
    const Problem& problem, const Plan& plan,
    std::span<const Assessment::ActivityForecast> forecasts, const Problem& drawn,
    const Scenarios& scenarios, int most_blocks, double risk, const Deadline& deadline);

}  // namespace ballast
