#pragma once

#include <memory>

#include "core/formats/planning/p6/p6_file.h"
#include "core/formats/planning/xml_file.h"

namespace ballast::planning {

// P6's XML, whose root is APIBusinessObjects. It holds what XER does, under other names. `xml`
// outlives the file.
std::unique_ptr<P6File> OpenPmxml(const XmlFile& xml);

}  // namespace ballast::planning
