#pragma once

#include "client/report/markup.h"
#include "client/report/narrator.h"

namespace ballast {

// The time axis that the schedule and the resource charts share.
Scale ScheduleScale(const Narrator& narrator);

// A bar for each activity, with its likely range and its lags at risk. A large project gets an
// overview and its key activities, and the full chart is folded away.
Html GanttChart(const Narrator& narrator);

}  // namespace ballast
