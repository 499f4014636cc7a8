#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "server/base/observer.h"
#include "server/jobs/attempt.h"
#include "server/jobs/job_runner.h"
#include "server/store/job_store.h"

namespace ballast {

// Threads that claim jobs from the store, run them and write back how they ended. Thread-safe.
class WorkerPool {
 public:
  struct Options {
    int workers = 1;
    bool low_priority = false;
    std::function<void(const std::string& job)> on_progress;
  };

  WorkerPool(JobStore& store, JobRunner runner, Options options, Observer& observer);
  ~WorkerPool();

  // Says that a job may be waiting. Idle workers look at the store only when told to.
  void Wake();

  // Stops the search of a job, if it runs here.
  void Cancel(const std::string& job);

  // Renews the lease of each running job, and saves its progress and its best plan.
  absl::Status RenewLeases();

  // The attempt, if it runs here. Its progress and its plan are fresher than the store's.
  std::shared_ptr<const Attempt> Find(const Lease& lease) const;

  // Takes no more jobs, and hands the running ones back with their best plans. A search that has
  // not stopped within `patience` is handed back with the last plan that it reported.
  void Drain(Seconds patience);

 private:
  struct Assignment {
    ClaimedJob job;
    std::shared_ptr<Attempt> attempt;
  };

  void Work();
  std::optional<Assignment> AwaitAssignment();
  absl::StatusOr<v1::Result> Run(const ClaimedJob& job, Attempt& attempt);
  void Conclude(Attempt& attempt, const absl::StatusOr<v1::Result>& result);
  absl::Status WriteEnding(Attempt& attempt, const absl::StatusOr<v1::Result>& result);
  std::vector<std::shared_ptr<Attempt>> Attempts() const;

  JobStore& store_;
  const JobRunner runner_;
  const Options options_;
  Observer& observer_;
  std::stop_source draining_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  bool job_may_be_waiting_ = true;
  bool claiming_ = false;                              // One worker claims at a time.
  std::vector<std::string> cancelled_while_claiming_;  // One may be the job being claimed.
  std::vector<std::shared_ptr<Attempt>> attempts_;

  std::vector<std::jthread> workers_;
};

}  // namespace ballast
