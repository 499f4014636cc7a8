#pragma once

#include "client/report/html/markup.h"
#include "client/report/html/timeline.h"
#include "client/report/narrator.h"

namespace ballast::report {

// A bar for each activity, with its likely range and its lags at risk, under the headings of its
// outline. A large project opens with only its upper headings, and lists the activities to watch.
Html GanttChart(const Narrator& narrator, const Timeline& timeline);

}  // namespace ballast::report
