#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/base/infinity.h"

namespace ballast {

// What a dispatcher has to see to, in order of time.
class Agenda {
 public:
  enum class Kind : int32_t {
    kStop,          // An activity finishes, or comes to a break.
    kBreakEnds,     // For an activity that gave units up.
    kAllowed,       // An activity's rules and changeovers are over.
    kNotice,        // An activity comes on offer.
    kPatienceEnds,  // A rule waits no longer for a finish.
    kPlaceOpens,    // For a place on the waiting list: its calendar, or its last chance.
    kMachineOpens,  // The calendar of something on offer to a machine.
    kShift,         // A varying stock changes.
  };

  struct Item {
    double time;
    int subject;
    Kind kind;
  };

  Agenda() { Clear(); }

  void Clear() {
    if (soon_.empty()) soon_.assign(2 * kDeepest, {.time = kInfinity});
    last_ = kDeepest;
    later_.assign(1, {.time = kInfinity});
    next_time_ = kInfinity;
  }

  // Infinite if there is nothing.
  double next_time() const { return next_time_; }

  void Push(double time, Kind kind, int subject) {
    next_time_ = std::min(next_time_, time);
    if (soon_[last_ - kDeepest].time < time) return PushLater({time, subject, kind});
    if (++last_ == soon_.size()) soon_.resize(2 * last_);
    Item* hole = &soon_[last_];
#pragma GCC unroll 8
    for (; hole[-1].time < time; --hole) *hole = hole[-1];
    *hole = {time, subject, kind};
  }

  Item Pop() {
    const Item first = soon_[last_].time == next_time_ ? soon_[last_--] : PopLater();
    next_time_ = std::min(soon_[last_].time, later_.front().time);
    return first;
  }

 private:
  // To move up to so many items aside is quicker than a heap, whose branches cannot be predicted.
  static constexpr size_t kDeepest = 512;

  [[gnu::noinline]] void PushLater(Item item) {
    later_.push_back(item);
    std::ranges::push_heap(later_, std::greater(), &Item::time);
  }

  [[gnu::noinline]] Item PopLater() {
    std::ranges::pop_heap(later_, std::greater(), &Item::time);
    const Item first = later_.back();
    later_.pop_back();
    return first;
  }

  // Each has items that never come, so that it is never empty.
  std::vector<Item> soon_;  // Up to `last_`, the latest first.
  size_t last_ = 0;
  std::vector<Item> later_;  // A heap.
  double next_time_ = kInfinity;
};

}  // namespace ballast
