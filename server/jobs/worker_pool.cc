#include "server/jobs/worker_pool.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/threads.h"

namespace ballast {
namespace {

constexpr Seconds kRetryPause{0.25};

bool WasCutShort(const v1::Result& result) {
  return result.search().stop_reason() == v1::STOP_REASON_CANCELLED;
}

}  // namespace

WorkerPool::WorkerPool(JobStore& store, JobRunner runner, Options options, Observer& observer)
    : store_(store), runner_(std::move(runner)), options_(std::move(options)), observer_(observer) {
  for (int i = 0; i < options_.workers; ++i) workers_.emplace_back([this] { Work(); });
}

WorkerPool::~WorkerPool() { Drain(Seconds(0)); }

void WorkerPool::Wake() {
  const std::lock_guard lock(mutex_);
  job_may_be_waiting_ = true;
  changed_.notify_all();
}

void WorkerPool::Cancel(const std::string& job) {
  const std::lock_guard lock(mutex_);
  if (claiming_) cancelled_while_claiming_.push_back(job);
  for (const auto& attempt : attempts_) {
    if (attempt->lease().job == job) attempt->Cancel();
  }
}

absl::Status WorkerPool::RenewLeases() {
  absl::Status status;
  for (const auto& attempt : Attempts()) status.Update(attempt->Renew(store_));
  return status;
}

std::shared_ptr<const Attempt> WorkerPool::Find(const Lease& lease) const {
  const std::lock_guard lock(mutex_);
  for (const auto& attempt : attempts_) {
    if (attempt->lease() == lease) return attempt;
  }
  return nullptr;
}

void WorkerPool::Drain(Seconds patience) {
  std::unique_lock lock(mutex_);
  if (!draining_.request_stop()) return;
  for (const auto& attempt : attempts_) attempt->Interrupt();
  changed_.notify_all();
  changed_.wait_for(lock, patience, [this] { return attempts_.empty() && !claiming_; });
  lock.unlock();
  // If this fails too, the lease lapses and the job is rescued.
  for (const auto& attempt : Attempts()) attempt->HandBack(store_).IgnoreError();
}

void WorkerPool::Work() {
  if (options_.low_priority) LowerThreadPriority();
  while (const std::optional<Assignment> assignment = AwaitAssignment()) {
    const auto& [job, attempt] = *assignment;
    observer_.OnAttemptStarted(job.lease.job, job.lease.attempt, job.waited);
    const Stopwatch stopwatch;
    Conclude(*attempt, Run(job, *attempt));
    observer_.OnAttemptEnded(stopwatch.Elapsed());

    const std::lock_guard lock(mutex_);
    std::erase(attempts_, attempt);
    job_may_be_waiting_ |= job.last_chance;  // Another such job may have been passed over.
    changed_.notify_all();
  }
}

std::optional<WorkerPool::Assignment> WorkerPool::AwaitAssignment() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(
        lock, [this] { return draining_.stop_requested() || (job_may_be_waiting_ && !claiming_); });
    if (draining_.stop_requested()) return std::nullopt;

    // A job that crashes the process takes its neighbours with it. Keeping those on their last
    // chance apart lets the innocent ones finish.
    const bool accept_last_chance = std::ranges::none_of(attempts_, &Attempt::last_chance);
    job_may_be_waiting_ = false;
    claiming_ = true;
    lock.unlock();
    std::optional<ClaimedJob> job = store_.Claim(accept_last_chance).value_or(std::nullopt);
    lock.lock();
    claiming_ = false;
    changed_.notify_all();
    const std::vector<std::string> cancelled = std::exchange(cancelled_while_claiming_, {});
    if (!job) continue;

    job_may_be_waiting_ = true;
    auto attempt = attempts_.emplace_back(std::make_shared<Attempt>(*job));
    if (std::ranges::count(cancelled, job->lease.job) > 0) attempt->Cancel();
    if (draining_.stop_requested()) attempt->Interrupt();
    return Assignment{.job = *std::move(job), .attempt = std::move(attempt)};
  }
}

absl::StatusOr<v1::Result> WorkerPool::Run(const ClaimedJob& job, Attempt& attempt) {
  const auto on_progress = [&](const v1::Progress& progress) {
    attempt.SetProgress(progress);
    if (options_.on_progress) options_.on_progress(job.lease.job);
  };
  const auto on_plan = [&](const v1::Plan& plan) {
    attempt.SetPlan(plan);
    if (options_.on_progress) options_.on_progress(job.lease.job);
  };
  try {
    return runner_(
        job, {.cancel = attempt.stop_token(), .on_progress = on_progress, .on_plan = on_plan});
  } catch (const std::exception& exception) {
    return absl::InternalError(absl::StrCat("the search failed: ", exception.what()));
  }
}

void WorkerPool::Conclude(Attempt& attempt, const absl::StatusOr<v1::Result>& result) {
  absl::Status status = WriteEnding(attempt, result);
  while (absl::IsUnavailable(status) && SleepFor(kRetryPause, draining_.get_token())) {
    status = WriteEnding(attempt, result);
  }
  if (absl::IsAborted(status)) observer_.OnLeaseLost(attempt.lease().job, attempt.lease().attempt);
}

absl::Status WorkerPool::WriteEnding(Attempt& attempt, const absl::StatusOr<v1::Result>& result) {
  if (!result.ok()) return store_.Fail(attempt.lease(), std::string{result.status().message()});
  if (draining_.stop_requested() && !attempt.cancelled() && WasCutShort(*result)) {
    if (result->outcome() == v1::OUTCOME_PLAN_FOUND) attempt.SetPlan(result->plan());
    return attempt.HandBack(store_);
  }
  return store_.Finish(attempt.lease(), attempt.progress(), *result);
}

std::vector<std::shared_ptr<Attempt>> WorkerPool::Attempts() const {
  const std::lock_guard lock(mutex_);
  return attempts_;
}

}  // namespace ballast
