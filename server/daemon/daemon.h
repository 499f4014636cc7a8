#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/daemon/file_watch.h"
#include "server/daemon/settings.h"
#include "server/jobs/job_system.h"
#include "server/observability/telemetry.h"
#include "server/rpc/listener.h"
#include "server/security/tls_identity.h"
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

  // Reads the tokens and the TLS files again: all of them, or those that have changed. If one is
  // not usable, the old one stays.
  enum class Secrets : uint8_t { kAll, kChanged };
  void Reload(Secrets which);

 private:
  explicit Daemon(Settings settings) : settings_(std::move(settings)) {}

  absl::Status LoadCertificate();
  absl::Status StartJobs();
  absl::Status StartListeners();
  void SetReady(bool ready, bool for_good = false);

  const Settings settings_;
  FileWatch tokens_watch_{{settings_.tokens_file}};
  FileWatch tls_watch_{{settings_.tls.certificate, settings_.tls.key, settings_.tls.client_ca}};
  Tokens tokens_;
  TlsIdentity tls_;
  std::unique_ptr<Telemetry> telemetry_;
  std::unique_ptr<JobStore> store_;

  std::mutex readiness_mutex_;
  bool serving_ = false;  // Whether the listeners are up and may be called ready.

  std::unique_ptr<JobSystem> jobs_;
  std::unique_ptr<Listener> health_listener_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace ballast
