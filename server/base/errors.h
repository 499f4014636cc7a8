#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"

namespace ballast {

// Why the service itself refused a call. Clients see the name as `ErrorInfo.reason`.
enum class Reason : uint8_t {
  kInvalidToken,
  kJobNotFound,
  kRequestIdReused,
  kQueueFull,
  kTooManyWatchers,
  kServerBusy,
  kStoreUnavailable,
  kStoreFull,
  kShuttingDown,
};

// An error with the status code that belongs to `reason`.
absl::Status Refusal(Reason reason, absl::string_view message);

bool HasReason(const absl::Status& status, Reason reason);

// The reason given to Refusal, such as "QUEUE_FULL". For any other error, the name of its code.
std::string ReasonName(const absl::Status& status);

}  // namespace ballast
