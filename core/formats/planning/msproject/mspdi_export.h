// A link in MS Project has no room for a remark, so an export marks its links in a text field of
// their successor, as "Added by Ballast: links from UID 12 15".

#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "core/formats/planning/added_links.h"
#include "core/formats/planning/xml_file.h"

namespace ballast::planning {

// The UIDs from which an export has added links to the task.
std::set<std::string_view> ExportedPredecessors(const XmlElement& task);

// What makes the changes in the `project` that `file` was read from.
absl::StatusOr<std::vector<Splice>> SplicesFor(const Changes& changes, const ToolFile& file,
                                               const XmlElement& project);

}  // namespace ballast::planning
