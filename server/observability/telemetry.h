#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/observer.h"

namespace ballast {

// Turns what the server does into log lines and Prometheus metrics, and serves those at /metrics
// from threads of its own.
class Telemetry : public Observer {
 public:
  // Listens at `address`, a HOST:PORT.
  static absl::StatusOr<std::unique_ptr<Telemetry>> Start(const std::string& address, int workers);

  // With the port that was bound, where 0 was asked for.
  virtual std::string address() const = 0;
};

}  // namespace ballast
