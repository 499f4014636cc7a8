// The report's curves and bar charts. Each is empty if there is nothing to draw.

#pragma once

#include "core/report/html/markup.h"
#include "core/report/narrator.h"

namespace ballast::report {

// The chance of having finished by each time, with P50, P80 and the chosen risk marked.
Html FinishCurve(const Narrator& narrator);

// The time that each of the largest uncertainties costs.
Html TornadoChart(const Narrator& narrator);

// The chance of missing each lag at risk.
Html LagChart(const Narrator& narrator);

// The best plan's objective over the time of the search, with a note on how to read it.
Html SearchChart(const Narrator& narrator);

}  // namespace ballast::report
