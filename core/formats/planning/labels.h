// How a planning file's WBS and activity codes are spelt in a problem.

#pragma once

#include <cstddef>

#include "proto/accessors.h"

namespace ballast::planning {

inline constexpr const char* kCodeLabelPrefix = "code:";

// In bytes. Each activity gets a copy of these, so a short file could otherwise fill the memory.
inline constexpr size_t kLongestWbsPath = 4096;
inline constexpr size_t kLongestCode = 512;

}  // namespace ballast::planning
