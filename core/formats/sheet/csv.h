#pragma once

#include <string_view>

#include "core/formats/sheet/row.h"

namespace ballast::tables {

// Splits text as RFC 4180 says, but allows blanks around a cell and quotes inside an unquoted one.
// It stops after `most_rows`, or once many have had a fault.
Sheet ReadCsv(std::string_view text, char separator, int most_rows);

}  // namespace ballast::tables
