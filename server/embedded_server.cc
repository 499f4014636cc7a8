#include "server/embedded_server.h"

#include <limits>
#include <utility>

#include "core/base/status_macros.h"
#include "server/base/threads.h"
#include "server/jobs/job_system.h"
#include "server/jobs/solver_runner.h"
#include "server/rpc/listener.h"
#include "server/rpc/service.h"
#include "server/store/sqlite.h"

namespace ballast {

struct EmbeddedServer::Parts {
  Observer silent_observer;
  std::unique_ptr<JobStore> store;
  std::unique_ptr<JobSystem> jobs;
  std::unique_ptr<Listener> listener;
  std::shared_ptr<grpc::Channel> channel;
};

absl::StatusOr<std::unique_ptr<EmbeddedServer>> EmbeddedServer::Start() {
  constexpr int kAnySize = std::numeric_limits<int>::max();
  // No other replica could take over, and the process may be suspended for any length of time.
  constexpr Seconds kLease = std::chrono::years(1);

  auto parts = std::make_unique<Parts>();
  Observer& observer = parts->silent_observer;
  BALLAST_ASSIGN_OR_RETURN(auto database, OpenSqliteInMemory());
  BALLAST_ASSIGN_OR_RETURN(parts->store,
                           JobStore::Open(std::move(database), {.lease = kLease}, observer));
  parts->jobs = std::make_unique<JobSystem>(*parts->store, SolverRunner({}),
                                            JobSystem::Options{.workers = CoreCount()}, observer);
  auto service = NewSchedulerService(
      *parts->jobs, {.max_message_bytes = kAnySize, .max_evaluations = CoreCount()}, observer);
  BALLAST_ASSIGN_OR_RETURN(parts->listener,
                           Listener::Start(std::move(service), {.max_message_bytes = kAnySize}));
  parts->channel = parts->listener->InProcessChannel();
  return std::unique_ptr<EmbeddedServer>(new EmbeddedServer(std::move(parts)));
}

EmbeddedServer::EmbeddedServer(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

EmbeddedServer::~EmbeddedServer() { parts_->jobs->Drain(Seconds(0)); }

std::shared_ptr<grpc::Channel> EmbeddedServer::channel() const { return parts_->channel; }

}  // namespace ballast
