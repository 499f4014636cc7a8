#pragma once

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "server/base/threads.h"
#include "server/jobs/solver_runner.h"
#include "server/observability/log.h"
#include "server/rpc/listener.h"
#include "server/rpc/service.h"
#include "server/store/job_store.h"
#include "server/store/postgres.h"

namespace ballast {

// Everything that an operator can set, with the defaults. command_line.cc describes each.
struct Settings {
  std::string listen = "127.0.0.1:50051";
  std::string metrics_listen = "127.0.0.1:9464";
  std::string health_listen;
  Seconds max_connection_age = std::chrono::minutes(5);

  std::string store = "sqlite:ballast.db";  // May hold a password.
  int max_store_connections = kDefaultPostgresConnections;
  JobStore::Options queue;

  int workers = CoreCount();
  int max_job_threads = CoreCount();
  Seconds max_job_time = std::chrono::hours(1);
  Limits limits = {.max_job_bytes = int64_t{4} << 30};
  int max_message_bytes = ServiceOptions().max_message_bytes;
  int max_buffer_bytes = 128 << 20;
  int max_watchers = ServiceOptions().max_watchers;

  TlsFiles tls;
  std::string tokens_file;
  bool allow_insecure = false;

  Seconds grace_period{25};
  LogLevel log_level = LogLevel::kInfo;
};

// Checks the addresses and the rules that span settings. Fails with INVALID_ARGUMENT.
absl::Status CheckSettings(const Settings& settings);

}  // namespace ballast
