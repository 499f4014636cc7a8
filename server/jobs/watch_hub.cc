#include "server/jobs/watch_hub.h"

#include <algorithm>
#include <utility>

#include "server/base/errors.h"

namespace ballast {
namespace {

absl::Status ShuttingDown() {
  return Refusal(Reason::kShuttingDown, "the server is shutting down; the job goes on");
}

// Whether two readings of a job that has not ended differ.
bool Differ(const v1::Job& a, const v1::Job& b) {
  return a.state() != b.state() || a.attempt_count() != b.attempt_count() ||
         a.progress().SerializeAsString() != b.progress().SerializeAsString();
}

}  // namespace

bool WatchHub::Subscription::LacksPlanOf(const v1::Job& job) const {
  return watcher->WantsPlans() && job.progress().has_plan_revision() &&
         seen_plan != PlanVersion(job.attempt_count(), job.progress().plan_revision());
}

WatchHub::WatchHub(Readers readers, Seconds heartbeat)
    : readers_(std::move(readers)), heartbeat_(heartbeat), thread_([this] { Run(); }) {}

void WatchHub::Add(const JobKey& key, std::shared_ptr<Watcher> watcher,
                   std::shared_ptr<const v1::Job> seen) {
  std::unique_lock lock(mutex_);
  if (closed_) {
    lock.unlock();
    return watcher->OnError(ShuttingDown());
  }
  subscriptions_[key].push_back({.watcher = std::move(watcher), .seen = std::move(seen)});
  stale_.insert(key);
  wake_.notify_one();
}

void WatchHub::Remove(const JobKey& key, const Watcher* watcher) {
  const std::lock_guard lock(mutex_);
  const auto found = subscriptions_.find(key);
  if (found == subscriptions_.end()) return;
  std::erase_if(found->second, [&](const Subscription& s) { return s.watcher.get() == watcher; });
  if (found->second.empty()) subscriptions_.erase(found);
}

void WatchHub::Refresh(const std::string& job) {
  const std::lock_guard lock(mutex_);
  for (auto it = subscriptions_.lower_bound({.name = job});
       it != subscriptions_.end() && it->first.name == job; ++it) {
    stale_.insert(it->first);
    wake_.notify_one();
  }
}

void WatchHub::RefreshAll() {
  const std::lock_guard lock(mutex_);
  for (const auto& [key, subscriptions] : subscriptions_) stale_.insert(key);
  wake_.notify_one();
}

void WatchHub::Close() {
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(closed_, true)) return;
    wake_.notify_one();
  }
  thread_.join();
  std::unique_lock lock(mutex_);
  const auto remaining = std::exchange(subscriptions_, {});
  lock.unlock();
  for (const auto& [key, subscriptions] : remaining) {
    for (const Subscription& subscription : subscriptions) {
      subscription.watcher->OnError(ShuttingDown());
    }
  }
}

void WatchHub::Run() {
  Stopwatch since_heartbeat;
  for (bool closed = false; !closed;) {
    std::unique_lock lock(mutex_);
    wake_.wait_for(lock, heartbeat_ - since_heartbeat.Elapsed(),
                   [this] { return closed_ || !stale_.empty(); });
    closed = closed_;  // One more round, for the jobs that have only just ended.
    const bool is_heartbeat = since_heartbeat.Elapsed() >= heartbeat_;
    if (is_heartbeat) {
      for (const auto& [key, subscriptions] : subscriptions_) stale_.insert(key);
      since_heartbeat = Stopwatch();
    }
    const std::set<JobKey> keys = std::exchange(stale_, {});
    lock.unlock();
    Publish(keys, is_heartbeat);
  }
}

void WatchHub::Publish(const std::set<JobKey>& keys, bool is_heartbeat) {
  Reading reading = nullptr;
  for (const JobKey& key : keys) {
    // In an outage each read could take seconds to fail, so one stands for the whole round.
    if (!absl::IsUnavailable(reading.status())) {
      absl::StatusOr<v1::Job> job = readers_.job(key);
      reading = job.ok() ? Reading(std::make_shared<v1::Job>(*std::move(job))) : job.status();
    }
    Deliver(key, reading, is_heartbeat);
    if (reading.ok() && IsPlanAwaited(key, **reading)) DeliverPlan(key);
  }
}

void WatchHub::Deliver(const JobKey& key, const Reading& reading, bool is_heartbeat) {
  std::vector<Subscription> due;  // With the job to send, or with none for the error.
  std::unique_lock lock(mutex_);
  const auto found = subscriptions_.find(key);
  if (found == subscriptions_.end()) return;
  for (Subscription& subscription : found->second) {
    const auto& seen = subscription.seen;
    const auto job = reading.value_or(absl::IsUnavailable(reading.status()) ? seen : nullptr);
    if (is_heartbeat || !job || !seen || Differ(*job, *seen)) {
      due.push_back({.watcher = subscription.watcher, .seen = job});
    }
    subscription.seen = job;
  }
  std::erase_if(found->second,
                [](const Subscription& s) { return !s.seen || s.seen->has_end_time(); });
  if (found->second.empty()) subscriptions_.erase(found);
  lock.unlock();

  for (const Subscription& s : due) {
    s.seen ? s.watcher->OnJob(s.seen) : s.watcher->OnError(reading.status());
  }
}

bool WatchHub::IsPlanAwaited(const JobKey& key, const v1::Job& job) {
  const std::lock_guard lock(mutex_);
  const auto found = subscriptions_.find(key);
  return found != subscriptions_.end() &&
         std::ranges::any_of(found->second,
                             [&](const Subscription& s) { return s.LacksPlanOf(job); });
}

// Whatever keeps the plan from being read, the next reading of the job will tell.
void WatchHub::DeliverPlan(const JobKey& key) {
  absl::StatusOr<v1::Job> reading = readers_.job_with_plan(key);
  if (!reading.ok() || !reading->has_uncertified_plan()) return;
  const auto job = std::make_shared<const v1::Job>(*std::move(reading));

  std::vector<std::shared_ptr<Watcher>> due;
  std::unique_lock lock(mutex_);
  const auto found = subscriptions_.find(key);
  if (found == subscriptions_.end()) return;
  for (Subscription& subscription : found->second) {
    if (!subscription.LacksPlanOf(*job)) continue;
    subscription.seen_plan = {job->attempt_count(), job->progress().plan_revision()};
    due.push_back(subscription.watcher);
  }
  lock.unlock();
  for (const std::shared_ptr<Watcher>& watcher : due) watcher->OnJob(job);
}

}  // namespace ballast
