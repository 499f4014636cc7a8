#include "server/jobs/attempt.h"

namespace ballast {

Attempt::Attempt(const ClaimedJob& job)
    : lease_(job.lease), last_chance_(job.last_chance), progress_(job.checkpoint.progress) {
  if (job.cancel_requested) Cancel();
}

void Attempt::SetProgress(const v1::Progress& progress) {
  const std::lock_guard lock(mutex_);
  const int revision = progress_.plan_revision();
  progress_ = progress;
  if (revision > 0) progress_.set_plan_revision(revision);
}

void Attempt::SetPlan(const v1::Plan& plan) {
  auto copy = std::make_shared<const v1::Plan>(plan);
  const std::lock_guard lock(mutex_);
  plan_.swap(copy);
  progress_.set_plan_revision(progress_.plan_revision() + 1);
}

v1::Progress Attempt::progress() const {
  const std::lock_guard lock(mutex_);
  return progress_;
}

Checkpoint Attempt::checkpoint() const { return CheckpointAfter(0); }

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
  const Checkpoint checkpoint = CheckpointAfter(saved_revision_);
  absl::Status status = write(checkpoint);
  if (status.ok()) saved_revision_ = checkpoint.progress.plan_revision();
  return status;
}

Checkpoint Attempt::CheckpointAfter(int known_revision) const {
  std::unique_lock lock(mutex_);
  Checkpoint checkpoint = {.progress = progress_};
  const std::shared_ptr<const v1::Plan> plan = plan_;
  lock.unlock();
  if (plan && checkpoint.progress.plan_revision() > known_revision) checkpoint.plan = *plan;
  return checkpoint;
}

}  // namespace ballast
