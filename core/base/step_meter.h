#pragma once

#include <cstdint>
#include <utility>

#include "core/base/deadline.h"

namespace ballast {

// Counts the steps of a computation whose result is worth nothing unless it is whole. It looks at
// the deadline only once in some millions of steps, so a small one always ends. A step is a visit
// to one arc or rule, or the like.
class StepMeter {
 public:
  explicit StepMeter(Deadline deadline = {}) : deadline_(std::move(deadline)) {}

  void Count(int64_t steps) {
    steps_ += steps;
    if (steps_ < next_look_) return;
    next_look_ = steps_ + kStepsBetweenLooks;
    is_out_of_time_ = deadline_.Expired();
  }

  // For one moment or quantile of a distribution, which may need a special function.
  void CountSpecialFunction() { Count(1'000); }

  int64_t steps() const { return steps_; }
  bool is_out_of_time() const { return is_out_of_time_; }

 private:
  static constexpr int64_t kStepsBetweenLooks = 4'000'000;

  Deadline deadline_;
  int64_t steps_ = 0;
  int64_t next_look_ = kStepsBetweenLooks;
  bool is_out_of_time_ = false;
};

}  // namespace ballast
