#pragma once

#include "core/formats/schedule/schedule.h"

namespace ballast {

// Turns each summary into three instants, which are linked to the rows under it: its gate, which
// keeps the summary's position, its first start and its last finish. They take over its links and
// its dates. The links of levels of effort are dropped.
//
// Where it can, and within about `spare_links` in all, a link is instead passed on to the work
// itself.
void Flatten(StatedSchedule& schedule, int spare_links = 0);

}  // namespace ballast
