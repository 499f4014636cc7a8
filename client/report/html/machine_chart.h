#pragma once

#include <span>

#include "client/report/claims.h"
#include "client/report/html/markup.h"
#include "client/report/html/timeline.h"
#include "client/report/narrator.h"

namespace ballast::report {

// A row for each machine, with its activities, changeovers and holds at nominal durations. Empty if
// the plan uses no machine.
Html MachineChart(const Narrator& narrator, const Timeline& timeline,
                  std::span<const ResourceUse> uses);

}  // namespace ballast::report
