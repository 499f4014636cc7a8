#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/base/infinity.h"

namespace ballast {

// The first time from `time` at which all `parts` fit, where `fit(part, time)` is that for one.
template <typename Part, typename Fit>
double EarliestCommonFit(std::span<const Part> parts, double time, const Fit& fit) {
  const size_t count = parts.size();
  for (size_t k = 0, fitting = 0; fitting < count; k = k + 1 < count ? k + 1 : 0) {
    const double earliest = fit(parts[k], time);
    fitting = earliest > time ? 1 : fitting + 1;
    time = earliest;
  }
  return time;
}

// How many units of one resource are free over time. Its size depends on the number of bookings
// alone, not on the horizon or the capacity.
class ResourceProfile {
 public:
  // Times that differ by no more than `tolerance` are equal.
  ResourceProfile(int capacity, double tolerance) : capacity_(capacity), tolerance_(tolerance) {
    Clear();
  }

  void Clear() { steps_ = {{-kInfinity, capacity_}, {kInfinity, capacity_}}; }
  bool is_clear() const { return steps_.size() == 2; }

  // The first time from `start` at which `units` stay free for `length`. They are within capacity.
  // To bound the cost, gaps far behind the last booking are passed over.
  double EarliestFit(double start, double length, int units) const {
    if (std::ssize(steps_) > kLookback) start = std::max(start, steps_.end()[-kLookback].time);
    for (int k = StepAt(start); steps_[k].time < start + length - tolerance_; ++k) {
      if (steps_[k].free < units) start = steps_[k + 1].time;
    }
    return start;
  }

  // The same for a stretch that lies `offset` after the time sought.
  double EarliestFit(double time, double offset, double length, int units) const {
    const double fit = EarliestFit(time + offset, length, units);
    return fit > time + offset + tolerance_ / 2 ? fit - offset : time;
  }

  // The first shift from `shift` at which all the bookings of `other` fit in.
  double EarliestFit(double shift, const ResourceProfile& other) const {
    const auto used = std::span(other.steps_).subspan(1, other.steps_.size() - 2);
    return EarliestCommonFit(used, shift, [&](const Step& step, double from) {
      if (step.free == capacity_) return from;
      return EarliestFit(from, step.time, (&step)[1].time - step.time, capacity_ - step.free);
    });
  }

  // Negative `units` take a booking back.
  void Book(double start, double length, int units) {
    const int first = SplitAt(start);
    const int last = SplitAt(start + length);
    for (int k = first; k < last; ++k) steps_[k].free -= units;
    if (units >= 0 || first == last) return;
    for (const int k : {last, first}) {
      if (steps_[k].free == steps_[k - 1].free) steps_.erase(steps_.begin() + k);
    }
  }

 private:
  static constexpr int kLookback = 512;

  struct Step {
    double time;
    int free;  // Until the next step.
  };

  // Most times asked about are near the end.
  int StepAt(double time) const {
    int k = std::ssize(steps_) - 2;
    while (steps_[k].time > time + tolerance_) --k;
    return k;
  }

  int SplitAt(double time) {
    const int k = StepAt(time);
    if (steps_[k].time >= time - tolerance_) return k;
    steps_.insert(steps_.begin() + k + 1, {time, steps_[k].free});
    return k + 1;
  }

  int capacity_;
  double tolerance_;
  std::vector<Step> steps_;
};

}  // namespace ballast
