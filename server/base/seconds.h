#pragma once

#include <chrono>

namespace ballast {

using Seconds = std::chrono::duration<double>;

class Stopwatch {
 public:
  Seconds Elapsed() const { return std::chrono::steady_clock::now() - start_; }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace ballast
