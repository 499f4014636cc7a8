#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "server/base/seconds.h"

namespace ballast {

// Hears what the server does, so that no other part knows of logs or metrics. This base class
// ignores it all. Calls come from any thread and must return quickly. Jobs are given by name.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void OnCallEnded(const std::string& /*method*/, const absl::Status&, Seconds) {}
  virtual void OnWatchersChanged(int /*change*/) {}

  virtual void OnJobAccepted(const std::string& /*job*/, const std::string& /*tenant*/) {}
  virtual void OnJobEnded(const std::string& /*job*/, v1::Job::State, v1::Outcome,
                          const std::string& /*failure*/) {}
  // The job's worker went silent, and the job was queued again.
  virtual void OnJobRescued(const std::string& /*job*/) {}
  virtual void OnJobHandedBack(const std::string& /*job*/) {}

  virtual void OnAttemptStarted(const std::string& /*job*/, int /*attempt*/, Seconds /*waited*/) {}
  virtual void OnAttemptEnded(Seconds /*ran*/) {}
  // The attempt's work was thrown away, because the job is no longer its own.
  virtual void OnLeaseLost(const std::string& /*job*/, int /*attempt*/) {}

  // Of all replicas together.
  virtual void OnJobsCounted(int64_t /*queued*/, int64_t /*running*/) {}
  virtual void OnStoreError(const absl::Status&) {}

  // `secret` is "tokens" or "certificate". After an error, the old one is still in use.
  virtual void OnSecretReloaded(const std::string& /*secret*/, const absl::Status&) {}
};

}  // namespace ballast
