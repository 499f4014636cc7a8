#pragma once

#include <cstdint>
#include <limits>

namespace ballast {

// The largest input that is accepted. Sizes are checked before any work is done.
struct Limits {
  static constexpr int kLongestId = 256;  // In bytes.

  int max_activities = 100'000;  // Also of correlations, and of risk events.
  int max_links = 1'000'000;
  int max_resources = 10'000;
  int max_nesting = 32;  // Of a JSON file.

  // The memory of one job or evaluation, by an estimate that is made before it starts.
  int64_t max_job_bytes = std::numeric_limits<int64_t>::max();
};

}  // namespace ballast
