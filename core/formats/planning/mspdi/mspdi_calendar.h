#pragma once

#include "core/findings/findings.h"
#include "core/formats/planning/calendar_shelf.h"
#include "core/formats/planning/mspdi/mspdi_file.h"

namespace ballast::planning {

// Reads a Calendar element, all but its base. Faults are kept by the file. `days_left` is how many
// more days the file's exceptions may cover.
StatedCalendar ReadMspdiCalendar(const XmlElement& element, int& days_left, Findings& findings);

}  // namespace ballast::planning
