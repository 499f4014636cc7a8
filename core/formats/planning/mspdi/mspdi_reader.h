#pragma once

#include "absl/status/statusor.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/formats/planning/mspdi/mspdi_file.h"
#include "core/formats/planning/schedule.h"

namespace ballast::planning {

// Reads what MS Project saves as XML.
absl::StatusOr<Schedule> ReadSchedule(const MspdiFile& file, const Limits& limits,
                                      Findings& findings);

}  // namespace ballast::planning
