// How the plan uses pools and consumables at nominal durations. Each chart is empty if the plan
// uses no resource of its kind.

#pragma once

#include "core/report/html/markup.h"
#include "core/report/html/timeline.h"
#include "core/report/narrator.h"

namespace ballast::report {

// The units in use over time of each resource that has several, the busiest first.
Html PoolCharts(const Narrator& narrator, const Timeline& timeline);

// How much of each consumable resource is used up.
Html ConsumableChart(const Narrator& narrator);

}  // namespace ballast::report
