#pragma once

#include <cstddef>
#include <string>

#include "absl/strings/string_view.h"

namespace ballast {

// UTF-8 `text` if it fits in `max_bytes`, and otherwise as many whole characters as fit with "...".
inline std::string Abbreviate(absl::string_view text, size_t max_bytes) {
  if (text.size() <= max_bytes) return std::string{text};
  size_t end = max_bytes - 3;
  while (end > 0 && (text[end] & 0xc0) == 0x80) --end;
  return std::string{text.substr(0, end)} + "...";
}

}  // namespace ballast
