#pragma once

#include "absl/status/statusor.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/formats/planning/schedule.h"
#include "core/formats/planning/xer/xer_file.h"

namespace ballast::planning {

// Reads what Primavera P6 exports.
absl::StatusOr<Schedule> ReadSchedule(const XerFile& file, const Limits& limits,
                                      Findings& findings);

}  // namespace ballast::planning
