#pragma once

#include "absl/status/statusor.h"
#include "core/formats/planning/calendar_shelf.h"
#include "core/formats/planning/xer/xer_file.h"

namespace ballast::planning {

// Reads a row of the table CALENDAR, all but its base.
absl::StatusOr<StatedCalendar> ReadXerCalendar(const XerRow& row);

}  // namespace ballast::planning
