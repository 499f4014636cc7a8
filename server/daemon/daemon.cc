#include "server/daemon/daemon.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/store/postgres.h"
#include "server/store/sqlite.h"

namespace ballast {
namespace {

// Longer would only wait for streams that do not end by themselves, such as a health watch.
constexpr Seconds kMaxWaitForCalls{2};

absl::StatusOr<std::unique_ptr<Database>> OpenDatabase(const Settings& settings) {
  const std::string& store = settings.store;
  if (absl::string_view path = store; absl::ConsumePrefix(&path, "sqlite:") && !path.empty()) {
    return OpenSqlite(std::string{path});
  }
  if (absl::StartsWith(store, "postgresql://") || absl::StartsWith(store, "postgres://")) {
    return OpenPostgres(store, settings.max_store_connections);
  }
  return absl::InvalidArgumentError("--store: expected sqlite:PATH or postgresql://...");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Daemon>> Daemon::Start(const Settings& settings) {
  BALLAST_RETURN_IF_ERROR(CheckSettings(settings));
  std::unique_ptr<Daemon> daemon(new Daemon(settings));
  if (!settings.tls.key.empty()) BALLAST_RETURN_IF_ERROR(daemon->LoadCertificate());
  if (!settings.tokens_file.empty()) {
    BALLAST_RETURN_IF_ERROR(daemon->tokens_.LoadFile(settings.tokens_file));
  }
  BALLAST_ASSIGN_OR_RETURN(daemon->telemetry_,
                           Telemetry::Start(settings.metrics_listen, settings.workers));
  BALLAST_RETURN_IF_ERROR(daemon->StartJobs());
  BALLAST_RETURN_IF_ERROR(daemon->StartListeners());
  return daemon;
}

Daemon::~Daemon() {
  SetReady(false, /*for_good=*/true);
  if (jobs_) jobs_->Drain(settings_.grace_period / 2);
  if (listener_) listener_->Shutdown(std::min(settings_.grace_period / 4, kMaxWaitForCalls));
}

std::string Daemon::health_address() const {
  return (health_listener_ ? health_listener_ : listener_)->address();
}

void Daemon::Reload(Secrets which) {
  const bool all = which == Secrets::kAll;
  if (!settings_.tokens_file.empty() && (all || tokens_watch_.HasChanged())) {
    telemetry_->OnSecretReloaded("tokens", tokens_.LoadFile(settings_.tokens_file));
  }
  if (!settings_.tls.key.empty() && (all || tls_watch_.HasChanged())) {
    telemetry_->OnSecretReloaded("certificate", LoadCertificate());
  }
}

absl::Status Daemon::LoadCertificate() {
  return tls_.Load(settings_.tls.certificate, settings_.tls.key, settings_.tls.client_ca);
}

absl::Status Daemon::StartJobs() {
  BALLAST_ASSIGN_OR_RETURN(auto database, OpenDatabase(settings_));
  BALLAST_ASSIGN_OR_RETURN(store_,
                           JobStore::Open(std::move(database), settings_.queue, *telemetry_));
  const JobCaps caps = {.threads = settings_.max_job_threads,
                        .time = settings_.max_job_time,
                        .bytes = settings_.limits.max_job_bytes};
  const JobSystem::Options options = {
      .workers = settings_.workers,
      .low_priority_workers = true,
      .on_store_checked = [this](bool available) { SetReady(available); }};
  jobs_ = std::make_unique<JobSystem>(*store_, SolverRunner(caps), options, *telemetry_);
  return absl::OkStatus();
}

absl::Status Daemon::StartListeners() {
  ServiceOptions service = {.limits = settings_.limits,
                            .max_message_bytes = settings_.max_message_bytes,
                            .max_watchers = settings_.max_watchers,
                            .max_evaluations = std::max(1, settings_.workers),
                            .max_evaluation_time = settings_.max_job_time,
                            .low_priority_work = true};
  if (!settings_.tokens_file.empty()) {
    service.authenticate = [this](absl::string_view value) { return tokens_.Authenticate(value); };
  }
  Listener::Options transport = {.address = settings_.listen,
                                 .max_message_bytes = settings_.max_message_bytes,
                                 .max_buffer_bytes = settings_.max_buffer_bytes,
                                 .max_long_calls = settings_.max_watchers,
                                 .max_connection_age = settings_.max_connection_age};
  if (!settings_.tls.key.empty()) {
    transport.tls = {.certificate = tls_.certificate_path(),
                     .key = tls_.key_path(),
                     .client_ca = settings_.tls.client_ca.empty() ? "" : tls_.client_ca_path()};
  }
  BALLAST_ASSIGN_OR_RETURN(
      listener_, Listener::Start(NewSchedulerService(*jobs_, service, *telemetry_), transport));
  if (!settings_.health_listen.empty()) {
    BALLAST_ASSIGN_OR_RETURN(health_listener_,
                             Listener::Start(nullptr, {.address = settings_.health_listen}));
  }
  const std::lock_guard lock(readiness_mutex_);
  serving_ = true;
  return absl::OkStatus();
}

void Daemon::SetReady(bool ready, bool for_good) {
  const std::lock_guard lock(readiness_mutex_);
  if (!serving_) return;
  serving_ = !for_good;
  listener_->SetReady(ready);
  if (health_listener_) health_listener_->SetReady(ready);
}

}  // namespace ballast
