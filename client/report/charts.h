// The report's charts other than the Gantt chart. Each is empty if there is nothing to draw.
//
// Lines are SVG stretched to the page's width, and labels are HTML, so that text keeps its size on
// any screen.

#pragma once

#include "client/report/markup.h"
#include "client/report/narrator.h"

namespace ballast {

// The chance of having finished by each time, with P50, P80 and the chosen risk marked.
Html FinishCurve(const Narrator& narrator);

// The time that each of the largest uncertainties costs.
Html TornadoChart(const Narrator& narrator);

// The chance of missing each lag at risk, and of meeting each due date.
Html LagChart(const Narrator& narrator);
Html DueDateChart(const Narrator& narrator);

// The use of each resource over time at nominal durations, the busiest first.
Html ResourceCharts(const Narrator& narrator);

// The best plan's robust makespan over the time of the search.
Html SearchChart(const Narrator& narrator);

}  // namespace ballast
