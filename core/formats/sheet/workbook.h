#pragma once

#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/sheet/row.h"

namespace ballast::tables {

// Of any kind: a ZIP archive, or one of Microsoft's older binary files.
inline bool IsWorkbook(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0");
}

// Reads an .xlsx file. Each cell gets the text that it would have in a clean CSV file.
absl::StatusOr<std::vector<Sheet>> ReadWorkbook(std::string_view bytes);

}  // namespace ballast::tables
