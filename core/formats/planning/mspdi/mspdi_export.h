#pragma once

#include <vector>

#include "core/formats/planning/added_links.h"
#include "core/formats/planning/mspdi/mspdi_file.h"
#include "core/formats/planning/source_text.h"

namespace ballast::planning {

// The elements that add `links` to the file that their tasks were read from.
std::vector<Insertion> InsertionsFor(const std::vector<AddedLink>& links, const MspdiFile& file);

}  // namespace ballast::planning
