#pragma once

#include <memory>
#include <string_view>

#include "core/formats/planning/p6/p6_file.h"

namespace ballast::planning {

// P6's own format: tables of rows, with tabs between their cells. The text outlives the file.
std::unique_ptr<P6File> OpenXer(std::string_view text);

}  // namespace ballast::planning
