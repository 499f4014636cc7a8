#pragma once

#include "core/report/html/markup.h"
#include "core/report/html/timeline.h"
#include "core/report/narrator.h"

namespace ballast::report {

// A row for each machine, with its activities, changeovers and holds at nominal durations. Empty if
// the plan uses no machine.
Html MachineChart(const Narrator& narrator, const Timeline& timeline);

}  // namespace ballast::report
