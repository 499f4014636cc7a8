#pragma once

#include "core/report/html/markup.h"
#include "core/report/html/timeline.h"
#include "core/report/narrator.h"

namespace ballast::report {

// A bar for each activity, with its likely range and its lags at risk, under the headings of its
// outline. A large project opens with only its upper headings, and lists the activities to watch.
Html GanttChart(const Narrator& narrator, const Timeline& timeline);

}  // namespace ballast::report
