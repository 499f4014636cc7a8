#pragma once

#include <grpcpp/channel.h>

#include <algorithm>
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

  // Waits until the next attempt on `channel` is due. False if there is to be none.
  bool Pause(grpc::Channel& channel, const std::stop_token& stop = {}) {
    give_up_ = std::min(give_up_, absl::Now() + patience_);
    const absl::Duration left = give_up_ - absl::Now();
    if (left <= absl::ZeroDuration()) return false;

    const absl::Duration pause = std::min(left, pause_ * absl::Uniform(absl::BitGen(), 0.5, 1.0));
    pause_ = std::min(2 * pause_, kLongestPause);
    // A plain sleep would not do: a channel that no thread waits on reconnects only at gRPC's
    // backup poll, every 5 seconds.
    for (const absl::Time end = absl::Now() + pause; absl::Now() < end && !stop.stop_requested();) {
      channel.WaitForStateChange(channel.GetState(/*try_to_connect=*/true),
                                 absl::ToChronoTime(std::min(end, absl::Now() + kStopLatency)));
    }
    return !stop.stop_requested();
  }

 private:
  static constexpr absl::Duration kLongestPause = absl::Seconds(2);
  static constexpr absl::Duration kStopLatency = absl::Milliseconds(50);

  absl::Duration patience_;
  absl::Duration pause_ = absl::Milliseconds(50);
  absl::Time give_up_ = absl::InfiniteFuture();
};

}  // namespace ballast
