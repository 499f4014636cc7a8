// The keys of `Activity.labels` that reading a planning file sets. docs/planning-files.md lists
// them.

#pragma once

#include <cstddef>

namespace ballast::planning {

inline constexpr const char* kWbsLabel = "wbs";
inline constexpr const char* kWbsSeparator = " / ";
inline constexpr const char* kCodeLabelPrefix = "code:";
inline constexpr const char* kSyntheticLabel = "synthetic";

// Progress that the activity's own fields cannot state.
inline constexpr const char* kActualStartLabel = "actual_start";
inline constexpr const char* kActualFinishLabel = "actual_finish";
inline constexpr const char* kShareLeftLabel = "share_left";

// The calendar of a milestone that does not wait for working time, and so cannot name it.
inline constexpr const char* kCalendarLabel = "calendar";

// In bytes. Each activity gets a copy of these, so a short file could otherwise fill the memory.
inline constexpr size_t kLongestWbsPath = 4096;
inline constexpr size_t kLongestCode = 512;

}  // namespace ballast::planning
