#pragma once

#include <algorithm>
#include <chrono>
#include <limits>
#include <optional>
#include <stop_token>
#include <utility>

namespace ballast {

// Seconds on a monotonic clock. Only differences mean anything.
inline double Now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// When a computation must give up: at a time, on a cancel, or never. Cheap to copy and to poll, and
// safe to share between threads. Long loops poll it at least every few milliseconds.
class Deadline {
 public:
  Deadline() = default;

  // Expires `seconds` from now, if given, or as soon as `cancel` is requested.
  explicit Deadline(std::optional<double> seconds, std::stop_token cancel = {})
      : time_(seconds ? Now() + *seconds : kNever), cancel_(std::move(cancel)) {}

  bool Expired() const { return Cancelled() || (is_timed() && Now() >= time_); }
  bool Cancelled() const { return cancel_.stop_requested(); }
  bool is_timed() const { return time_ < kNever; }

  // Infinite if there is no time limit. A cancel does not change it.
  double SecondsLeft() const { return std::max(0.0, time_ - Now()); }

  // This deadline, brought forward by `seconds`.
  Deadline Earlier(double seconds) const { return At(time_ - seconds); }

  // This deadline, but no later than `seconds` from now.
  Deadline Within(double seconds) const { return At(std::min(time_, Now() + seconds)); }

  // The deadline of a step that may take this share of the time left.
  Deadline Share(double share) const { return Within(share * SecondsLeft()); }

  // The same, but it gets a moment even if there is none.
  Deadline Stage(double share) const {
    const double seconds = Cancelled() ? 0 : share * SecondsLeft();
    return seconds < kLeastStageSeconds ? Deadline(kLeastStageSeconds) : Within(seconds);
  }

 private:
  static constexpr double kLeastStageSeconds = 0.002;
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  Deadline At(double time) const {
    Deadline copy = *this;
    copy.time_ = time;
    return copy;
  }

  double time_ = kNever;
  std::stop_token cancel_;
};

}  // namespace ballast
