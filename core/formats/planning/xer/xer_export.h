#pragma once

#include <vector>

#include "core/formats/planning/added_links.h"
#include "core/formats/planning/source_text.h"
#include "core/formats/planning/xer/xer_file.h"

namespace ballast::planning {

// The rows that add `links` to the file that their tasks were read from.
std::vector<Insertion> InsertionsFor(const std::vector<AddedLink>& links, const XerFile& file);

}  // namespace ballast::planning
