// What every replica does to keep the store in order: rescues, expiry and counts.

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/store/job_rows.h"
#include "server/store/job_store.h"

namespace ballast {
namespace {

constexpr int kExpiriesPerRound = 500;

constexpr const char* kRescue = R"(
    UPDATE ballast_jobs SET queue_time = {now},
      lost_attempts = lost_attempts + 1, losses = lapsed.count,
      state = CASE WHEN lapsed.count >= $1 THEN 'failed' ELSE 'queued' END,
      failure = CASE WHEN lapsed.count >= $1 THEN $2 END,
      end_time = CASE WHEN lapsed.count >= $1 THEN {now} END,
      expire_time = CASE WHEN lapsed.count >= $1 THEN {now} + $3 END
    FROM (SELECT id AS job, coalesce(lost_attempts, losses) + 1 AS count FROM ballast_jobs
          WHERE state = 'running' AND lease_time < {now} {skip_locked}) AS lapsed
    WHERE id = lapsed.job
    RETURNING id, state)";

// In a subquery the time is one value, which lets SQLite use the index.
constexpr const char* kDeleteExpired = R"(
    DELETE FROM ballast_jobs WHERE id IN (
      SELECT id FROM ballast_jobs WHERE expire_time <= (SELECT {now}) LIMIT $1 {skip_locked})
    RETURNING id)";

}  // namespace

absl::Status JobStore::RescueAbandoned() {
  const std::string reason =
      absl::StrCat("the job's worker crashed or went silent in ", options_.max_attempts,
                   " attempts; the job may need more memory than the server has");
  BALLAST_ASSIGN_OR_RETURN(const Rows rows, Write(kRescue, {options_.max_attempts, reason,
                                                            ToMicroseconds(options_.retention)}));
  for (const Row& row : rows) {
    const std::string& job = row.Bytes(0);
    if (ReadState(row.Bytes(1)) == v1::Job::STATE_QUEUED) {
      observer_.OnJobRescued(job);
      Announce(JobEvent::Kind::kQueued, job);
    } else {
      observer_.OnJobEnded(job, v1::Job::STATE_FAILED, v1::OUTCOME_UNSPECIFIED, reason);
      Announce(JobEvent::Kind::kChanged, job);
    }
  }
  return absl::OkStatus();
}

absl::Status JobStore::DeleteExpired() {
  // SQLite needs as much free space as it overwrites, so the batch shrinks until it fits.
  int batch = kExpiriesPerRound;
  for (int deleted = 0; deleted < kExpiriesPerRound;) {
    const absl::StatusOr<Rows> rows = batch > 1 ? database_->Write(kDeleteExpired, {batch})
                                                : database_->Erase(kDeleteExpired, {batch});
    if (batch > 1 && HasReason(rows.status(), Reason::kStoreFull)) {
      batch /= 2;
      continue;
    }
    if (!rows.ok()) return Reported(rows.status());
    if (std::ssize(*rows) < batch) break;
    deleted += batch;
  }
  return absl::OkStatus();
}

absl::StatusOr<JobStore::Counts> JobStore::Count() {
  BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                           Read("SELECT (SELECT count(*) FROM ballast_jobs WHERE state = 'queued'),"
                                " (SELECT count(*) FROM ballast_jobs WHERE state = 'running')"));
  return Counts{.queued = rows.front().Integer(0), .running = rows.front().Integer(1)};
}

}  // namespace ballast
