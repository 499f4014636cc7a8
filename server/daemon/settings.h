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

namespace ballast {

// Everything that an operator can set, with the defaults. command_line.cc describes each.
struct Settings {
  std::string listen = "127.0.0.1:50051";
  std::string metrics_listen = "127.0.0.1:9464";
  std::string health_listen;

  std::string store = "sqlite:ballast.db";  // May hold a password.
  JobStore::Options queue;

  int workers = CoreCount();
  int max_job_threads = CoreCount();
  Seconds max_job_time = std::chrono::hours(1);
  Limits limits;
  int max_message_bytes = ServiceOptions().max_message_bytes;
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
