#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>

#include "ballast/v1/scheduler_service.pb.h"

namespace ballast {

// Makes choices from a fuzzer's bytes. Once they run out, every choice is the first.
class ByteChoices {
 public:
  explicit ByteChoices(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  // From 0 to `count` - 1.
  int Below(int count) { return next_ < bytes_.size() ? bytes_[next_++] % count : 0; }

  bool OneIn(int count) { return Below(count) == count - 1; }

  double Among(std::initializer_list<double> values) {
    return values.begin()[Below(static_cast<int>(values.size()))];
  }

 private:
  std::span<const uint8_t> bytes_;
  size_t next_ = 0;
};

enum class Style : uint8_t {
  kAny,     // Times may be vast or minute, and both in one problem.
  kKnotty,  // Two to four activities with ordinary times, on which many features meet.
};

// A problem of a few activities that may use any feature, with options for a short search that
// repeats exactly. Nearly all are valid.
v1::SolveRequest SmallRequest(ByteChoices& choices, Style style = Style::kAny);

}  // namespace ballast
