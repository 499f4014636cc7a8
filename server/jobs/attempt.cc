#include "server/jobs/attempt.h"

#include <utility>

namespace ballast {

Attempt::Attempt(const ClaimedJob& job)
    : lease_(job.lease),
      last_chance_(job.last_chance),
      unsaved_{.progress = job.checkpoint.progress} {
  if (job.cancel_requested) Cancel();
}

void Attempt::SetProgress(const v1::Progress& progress) {
  const std::lock_guard lock(mutex_);
  unsaved_.progress = progress;
}

void Attempt::SetPlan(const v1::Plan& plan) {
  const std::lock_guard lock(mutex_);
  unsaved_.plan = plan;
}

v1::Progress Attempt::progress() const {
  const std::lock_guard lock(mutex_);
  return unsaved_.progress;
}

void Attempt::Cancel() {
  cancelled_ = true;
  stop_.request_stop();
}

absl::Status Attempt::Renew(JobStore& store) {
  return Save([&](const Checkpoint& checkpoint) {
    const absl::StatusOr<bool> cancel_requested = store.Renew(lease_, checkpoint);
    // An outage is no reason to stop: the job may well still be ours when it is over.
    if (absl::IsUnavailable(cancel_requested.status())) return cancel_requested.status();
    if (cancel_requested.value_or(true)) Cancel();
    return absl::OkStatus();
  });
}

absl::Status Attempt::HandBack(JobStore& store) {
  return Save([&](const Checkpoint& checkpoint) { return store.HandBack(lease_, checkpoint); });
}

absl::Status Attempt::Save(absl::FunctionRef<absl::Status(const Checkpoint&)> write) {
  const std::lock_guard one_at_a_time(save_mutex_);
  std::unique_lock lock(mutex_);
  Checkpoint checkpoint = {.progress = unsaved_.progress,
                           .plan = std::exchange(unsaved_.plan, std::nullopt)};
  lock.unlock();
  absl::Status status = write(checkpoint);
  lock.lock();
  if (!status.ok() && !unsaved_.plan) unsaved_.plan = std::move(checkpoint.plan);
  return status;
}

}  // namespace ballast
