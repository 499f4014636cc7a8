#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/api/task.h"
#include "server/base/observer.h"
#include "server/base/shares.h"
#include "server/jobs/job_system.h"

namespace grpc {
class Service;
}  // namespace grpc

namespace ballast {

// The tenant of every caller when there are no tokens.
inline constexpr const char* kDefaultTenant = "default";

// Returns the tenant that the value of an `authorization` header stands for. It must not block.
using Authenticator = std::function<absl::StatusOr<Tenant>(absl::string_view authorization)>;

struct ServiceOptions {
  Authenticator authenticate;  // If null, anyone may call.
  Limits limits;
  int max_message_bytes = 32 << 20;
  int max_watchers = 4096;  // Open Solve and WatchJob streams.
  int max_evaluations = 1;  // At once; others wait.
  std::optional<Seconds> max_evaluation_time;
  bool low_priority_work = false;  // Whether parsing and evaluating give way to quick calls.
};

// ballast.v1.SchedulerService. `jobs` and `observer` must outlive it.
std::shared_ptr<grpc::Service> NewSchedulerService(JobSystem& jobs, const ServiceOptions& options,
                                                   Observer& observer);

}  // namespace ballast
