// How the plan uses pools and consumables at nominal durations. Each chart is empty if the plan
// uses no resource of its kind.

#pragma once

#include <span>

#include "client/report/claims.h"
#include "client/report/html/markup.h"
#include "client/report/html/timeline.h"
#include "client/report/narrator.h"

namespace ballast::report {

// The units in use over time of each resource that has several, the busiest first.
Html PoolCharts(const Narrator& narrator, const Timeline& timeline,
                std::span<const ResourceUse> uses);

// How much of each consumable resource is used up.
Html ConsumableChart(const Narrator& narrator, std::span<const ResourceUse> uses);

}  // namespace ballast::report
