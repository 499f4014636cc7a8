#pragma once

#include <functional>
#include <memory>
#include <thread>

#include "server/base/observer.h"
#include "server/jobs/job_runner.h"
#include "server/jobs/watch_hub.h"
#include "server/jobs/worker_pool.h"
#include "server/store/job_store.h"

namespace ballast {

// One replica's part in running the jobs of a store: its workers, its watchers, and the upkeep that
// keeps leases alive and rescues the jobs of replicas that have died. Thread-safe.
class JobSystem {
 public:
  struct Options {
    int workers = 1;
    bool low_priority_workers = false;  // Whether searches give way to calls.
    Seconds heartbeat{5};
    // Told, after each round of upkeep, whether the store answered.
    std::function<void(bool available)> on_store_checked;
  };

  // Starts work at once. `store` and `observer` must outlive it.
  JobSystem(JobStore& store, JobRunner runner, Options options, Observer& observer);
  ~JobSystem();

  JobStore& store() { return store_; }
  WatchHub& watchers() { return watchers_; }

  // As JobStore::Get, with the very latest progress if the job runs here.
  absl::StatusOr<v1::Job> Get(const JobKey& key, v1::JobView view);

  // The same, with the `uncertified_plan` if there is one.
  absl::StatusOr<v1::Job> GetWithPlan(const JobKey& key, v1::JobView view);

  // Hands the running jobs back (see WorkerPool::Drain), then ends every watch.
  void Drain(Seconds patience);

 private:
  std::shared_ptr<const Attempt> LocalAttemptAt(const v1::Job& job) const;
  void OnEvent(const JobEvent& event);
  void KeepUp(const std::stop_token& stop);
  absl::Status CountJobs();

  JobStore& store_;
  const Options options_;
  Observer& observer_;
  WatchHub watchers_;
  WorkerPool workers_;
  std::jthread upkeep_;
};

}  // namespace ballast
