#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/daemon/settings.h"
#include "server/jobs/job_system.h"
#include "server/observability/telemetry.h"
#include "server/rpc/listener.h"
#include "server/security/tokens.h"

namespace ballast {

// One replica of the service: all the parts, put together as the settings say.
class Daemon {
 public:
  // Returns once it is listening. Bad settings fail with INVALID_ARGUMENT.
  static absl::StatusOr<std::unique_ptr<Daemon>> Start(const Settings& settings);

  // Goes unready, hands running jobs back, ends the watches, and lets other calls finish.
  ~Daemon();

  // With the ports that were bound.
  std::string address() const { return listener_->address(); }
  std::string metrics_address() const { return telemetry_->address(); }
  std::string health_address() const;

  // Reads the tokens file again. On an error, the old tokens stay.
  absl::Status ReloadTokens();

 private:
  explicit Daemon(Settings settings) : settings_(std::move(settings)) {}

  absl::Status StartJobs();
  absl::Status StartListeners();
  void SetReady(bool ready, bool for_good = false);

  const Settings settings_;
  Tokens tokens_;
  std::unique_ptr<Telemetry> telemetry_;
  std::unique_ptr<JobStore> store_;

  std::mutex readiness_mutex_;
  bool serving_ = false;  // Whether the listeners are up and may be called ready.

  std::unique_ptr<JobSystem> jobs_;
  std::unique_ptr<Listener> health_listener_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace ballast
