#include "server/jobs/job_system.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "server/base/threads.h"

namespace ballast {
namespace {

constexpr int kMinRenewalsPerLease = 5;
constexpr Seconds kMaxUpkeepInterval{1};

// An outage lets every lease lapse. Rescues wait this many rounds after one, so that the replicas
// that are alive can renew theirs first.
constexpr int kRoundsOfGrace = 3;

}  // namespace

JobSystem::JobSystem(JobStore& store, JobRunner runner, Options options, Observer& observer)
    : store_(store),
      options_(std::move(options)),
      observer_(observer),
      watchers_({.job = [this](const JobKey& key) { return Get(key, v1::JOB_VIEW_RESULT); },
                 .job_with_plan =
                     [this](const JobKey& key) { return GetWithPlan(key, v1::JOB_VIEW_BASIC); }},
                options_.heartbeat),
      workers_(store, std::move(runner),
               {.workers = options_.workers,
                .low_priority = options_.low_priority_workers,
                .on_progress = [this](const std::string& job) { watchers_.Refresh(job); }},
               observer) {
  store_.Listen([this](const JobEvent& event) { OnEvent(event); });
  upkeep_ = std::jthread([this](const std::stop_token& stop) { KeepUp(stop); });
}

JobSystem::~JobSystem() {
  Drain(Seconds(0));
  store_.Listen(nullptr);
}

absl::StatusOr<v1::Job> JobSystem::Get(const JobKey& key, v1::JobView view) {
  BALLAST_ASSIGN_OR_RETURN(v1::Job job, store_.Get(key, view));
  if (const auto attempt = LocalAttemptAt(job)) *job.mutable_progress() = attempt->progress();
  return job;
}

absl::StatusOr<v1::Job> JobSystem::GetWithPlan(const JobKey& key, v1::JobView view) {
  BALLAST_ASSIGN_OR_RETURN(v1::Job job, Get(key, view));
  // Release 1.0 saved plans with redundant edges, and gave them no revision.
  if (job.has_end_time() || !job.progress().has_plan_revision()) return job;
  Checkpoint latest;
  if (const auto attempt = LocalAttemptAt(job)) latest = attempt->checkpoint();
  if (!latest.plan) {
    BALLAST_ASSIGN_OR_RETURN(latest, store_.GetCheckpoint(key));
  }
  if (!latest.plan) return Get(key, view);  // It has just ended, or lost its attempt.
  *job.mutable_progress() = std::move(latest.progress);
  *job.mutable_uncertified_plan() = *std::move(latest.plan);
  return job;
}

std::shared_ptr<const Attempt> JobSystem::LocalAttemptAt(const v1::Job& job) const {
  if (job.state() != v1::Job::STATE_RUNNING) return nullptr;
  return workers_.Find({.job = job.name(), .attempt = job.attempt_count()});
}

void JobSystem::Drain(Seconds patience) {
  workers_.Drain(patience);
  upkeep_ = std::jthread();
  watchers_.Close();
}

void JobSystem::OnEvent(const JobEvent& event) {
  switch (event.kind) {
    case JobEvent::Kind::kQueued:
      workers_.Wake();
      break;
    case JobEvent::Kind::kStopRequested:
      workers_.Cancel(event.job);
      break;
    case JobEvent::Kind::kEventsMissed:
      workers_.Wake();
      return watchers_.RefreshAll();
    case JobEvent::Kind::kChanged:
      break;
  }
  watchers_.Refresh(event.job);
}

void JobSystem::KeepUp(const std::stop_token& stop) {
  const Seconds interval =
      std::min(kMaxUpkeepInterval, store_.options().lease / kMinRenewalsPerLease);
  int grace = 0;
  do {
    absl::Status status = workers_.RenewLeases();
    if (status.ok()) status = CountJobs();
    if (status.ok() && grace == 0) status = store_.RescueAbandoned();
    // Expiry goes on when other writes fail, since it is what makes room on a full disk.
    status.Update(store_.DeleteExpired());
    grace = status.ok() ? std::max(0, grace - 1) : kRoundsOfGrace;
    if (options_.on_store_checked) options_.on_store_checked(status.ok());
  } while (SleepFor(interval, stop));
}

absl::Status JobSystem::CountJobs() {
  BALLAST_ASSIGN_OR_RETURN(const JobStore::Counts counts, store_.Count());
  observer_.OnJobsCounted(counts.queued, counts.running);
  if (counts.queued > 0) workers_.Wake();  // In case an event was lost or a claim failed.
  return absl::OkStatus();
}

}  // namespace ballast
