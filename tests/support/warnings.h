#pragma once

#include <gmock/gmock.h>

#include "core/base/warning.h"

namespace ballast {

// Matches a warning that has these words.
inline auto Says(const char* words) {
  return testing::Field(&Warning::text, testing::HasSubstr(words));
}

inline void PrintTo(const Warning& warning, std::ostream* out) { *out << warning.text; }

}  // namespace ballast
