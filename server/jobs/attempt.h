#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <stop_token>

#include "absl/status/status.h"
#include "server/store/job_store.h"

namespace ballast {

// A job while a worker has it: where the search leaves its progress, for another thread to save,
// and where it is told to stop. Thread-safe.
class Attempt {
 public:
  explicit Attempt(const ClaimedJob& job);

  const Lease& lease() const { return lease_; }
  bool last_chance() const { return last_chance_; }

  // Neither waits for I/O. The attempt numbers the plans in `Progress.plan_revision`.
  void SetProgress(const v1::Progress& progress);
  void SetPlan(const v1::Plan& plan);

  v1::Progress progress() const;

  // The progress, with the latest plan of this attempt if it has one.
  Checkpoint checkpoint() const;

  // Stops the search because nobody wants it to go on.
  void Cancel();

  // Stops the search because this server is leaving.
  void Interrupt() { stop_.request_stop(); }

  std::stop_token stop_token() const { return stop_.get_token(); }
  bool cancelled() const { return cancelled_; }

  // Saves what is new and extends the lease. Stops the search if the store says so.
  absl::Status Renew(JobStore& store);

  // Saves what is new and queues the job again.
  absl::Status HandBack(JobStore& store);

 private:
  // Calls `write` with what has not been saved. The plan stays unsaved if that fails.
  absl::Status Save(absl::FunctionRef<absl::Status(const Checkpoint&)> write);

  // With the plan only if it is later than `known_revision`.
  Checkpoint CheckpointAfter(int known_revision) const;

  const Lease lease_;
  const bool last_chance_;
  std::stop_source stop_;
  std::atomic<bool> cancelled_ = false;

  std::mutex save_mutex_;  // Keeps an older plan from being written after a newer one.
  int saved_revision_ = 0;

  mutable std::mutex mutex_;
  v1::Progress progress_;
  std::shared_ptr<const v1::Plan> plan_;  // Shared, so that it can be copied without the lock.
};

}  // namespace ballast
