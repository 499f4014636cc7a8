#pragma once

#include "absl/status/statusor.h"
#include "core/base/limits.h"
#include "core/findings/findings.h"
#include "core/formats/planning/xml_file.h"

namespace ballast::planning {

// Reads what MS Project saves as XML (MSPDI).
absl::StatusOr<ToolFile> ReadMspdi(const XmlFile& file, const Limits& limits, Findings& findings);

}  // namespace ballast::planning
