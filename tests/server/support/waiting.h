#pragma once

#include <chrono>
#include <functional>
#include <thread>

#include "server/base/seconds.h"

namespace ballast {

// Waits until `condition` holds. The limit is there only to end a test that has failed.
[[nodiscard]] inline bool Eventually(const std::function<bool()>& condition) {
  for (const Stopwatch stopwatch; stopwatch.Elapsed() < Seconds(60);) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return false;
}

}  // namespace ballast
