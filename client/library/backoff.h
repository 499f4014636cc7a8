#pragma once

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "absl/random/random.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"

namespace ballast {

// Paces the attempts at one call. Pauses double, with jitter so that the clients of a restarted
// server do not all return at once.
class Backoff {
 public:
  // `patience` is counted from the first failure.
  explicit Backoff(absl::Duration patience) : patience_(patience) {}

  // Sleeps until the next attempt is due. False if there is to be none.
  bool Pause(const std::stop_token& stop = {}) {
    give_up_ = std::min(give_up_, absl::Now() + patience_);
    const absl::Duration left = give_up_ - absl::Now();
    if (left <= absl::ZeroDuration()) return false;

    const absl::Duration pause = std::min(left, pause_ * absl::Uniform(absl::BitGen(), 0.5, 1.0));
    pause_ = std::min(2 * pause_, kLongestPause);
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, absl::ToChronoNanoseconds(pause),
                                           [] { return false; });
    return !stop.stop_requested();
  }

 private:
  static constexpr absl::Duration kLongestPause = absl::Seconds(2);

  absl::Duration patience_;
  absl::Duration pause_ = absl::Milliseconds(50);
  absl::Time give_up_ = absl::InfiniteFuture();
};

}  // namespace ballast
