#pragma once

#include "core/formats/planning/calendar_shelf.h"
#include "core/formats/planning/xml_file.h"

namespace ballast::planning {

// Reads a Calendar element. `days_left` is how many more days the file's exceptions may span.
StatedCalendar ReadMspdiCalendar(const XmlElement& element, int& days_left);

}  // namespace ballast::planning
