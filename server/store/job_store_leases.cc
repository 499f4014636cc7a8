// The workers' side of the store: claims and fenced writes.

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/api_revision.h"
#include "server/store/job_rows.h"
#include "server/store/job_store.h"

namespace ballast {
namespace {

// Applies `assignments`, whose parameters begin at $3, to a job if `lease` still holds it. Returns
// its state and whether it has been asked to stop. Every write of a worker goes through here.
absl::StatusOr<Row> UpdateLeased(Connection& connection, const Lease& lease,
                                 absl::string_view assignments, Parameters parameters) {
  parameters.insert(parameters.begin(), {lease.job, lease.attempt});
  BALLAST_ASSIGN_OR_RETURN(Rows rows,
                           connection.Query(absl::StrCat("UPDATE ballast_jobs SET ", assignments,
                                                         " WHERE id = $1 AND attempts = $2"
                                                         " AND state = 'running'"
                                                         " RETURNING state, cancel_requested"),
                                            parameters));
  if (!rows.empty()) return std::move(rows.front());
  BALLAST_ASSIGN_OR_RETURN(
      rows, connection.Query("SELECT 1 FROM ballast_jobs WHERE id = $1", {lease.job}));
  if (rows.empty()) return JobNotFound(lease.job);
  return absl::AbortedError(
      absl::StrCat("attempt ", lease.attempt, " no longer holds ", lease.job));
}

absl::Status SavePlan(Connection& connection, const Lease& lease, const Checkpoint& checkpoint) {
  if (!checkpoint.plan) return absl::OkStatus();
  return connection.Execute("UPDATE ballast_outputs SET checkpoint = $2 WHERE id = $1",
                            {lease.job, Blob{checkpoint.plan->SerializeAsString()}});
}

// The tenants that have jobs waiting, in order of their turns. A job that has been cancelled goes
// first, since it needs a worker only for a moment.
constexpr const char* kTenantsInTurn = R"(
    WITH waiting AS (SELECT tenant, max(cancel_requested) AS cancelled, min(create_time) AS since
                     FROM ballast_jobs WHERE state = 'queued' GROUP BY tenant),
         running AS (SELECT tenant, count(*) AS jobs
                     FROM ballast_jobs WHERE state = 'running' GROUP BY tenant)
    SELECT tenant FROM waiting LEFT JOIN running USING (tenant)
                               LEFT JOIN ballast_turns USING (tenant)
    ORDER BY cancelled DESC, coalesce(jobs, 0), coalesce(turn_time, 0), since)";

constexpr const char* kClaimNext = R"(
    UPDATE ballast_jobs SET state = 'running', attempts = attempts + 1, lease_time = {now} + $2,
                            start_time = coalesce(start_time, {now})
    WHERE id = (SELECT id FROM ballast_jobs
                WHERE state = 'queued' AND tenant = $1
                  AND coalesce(lost_attempts, losses) < $3 AND api_revision <= $4
                ORDER BY cancel_requested DESC, priority DESC, create_time LIMIT 1 {skip_locked})
    RETURNING id, attempts, coalesce(lost_attempts, losses), cancel_requested, {now} - queue_time,
              answer_time - {now}, progress)";

constexpr const char* kRecordTurn = R"(
    INSERT INTO ballast_turns VALUES ($1, {now})
    ON CONFLICT (tenant) DO UPDATE SET turn_time = excluded.turn_time)";

// Returns the row of kClaimNext, or none. It passes over jobs with `too_many_losses`.
absl::StatusOr<Rows> ClaimInTurn(Connection& connection, Seconds lease, int64_t too_many_losses) {
  BALLAST_ASSIGN_OR_RETURN(const Rows tenants, connection.Query(kTenantsInTurn, {}));
  for (const Row& row : tenants) {
    const std::string& tenant = row.Bytes(0);
    BALLAST_ASSIGN_OR_RETURN(
        Rows claims, connection.Query(kClaimNext, {tenant, ToMicroseconds(lease), too_many_losses,
                                                   OwnApiRevision()}));
    if (claims.empty()) continue;
    BALLAST_RETURN_IF_ERROR(connection.Execute(kRecordTurn, {tenant}));
    return claims;
  }
  return Rows();
}

constexpr const char* kReadClaimed = R"(
    SELECT problem, options, checkpoint FROM ballast_inputs JOIN ballast_outputs USING (id)
    WHERE id = $1)";

// Fills in `job` from the rows that kClaimNext and kReadClaimed return.
absl::Status ReadClaim(const Row& claim, const Rows& contents, ClaimedJob& job) {
  job.cancel_requested = claim.Integer(3) != 0;
  job.waited = FromMicroseconds(claim.Integer(4));
  if (!claim.IsNull(5)) job.answer_within = FromMicroseconds(claim.Integer(5));
  BALLAST_RETURN_IF_ERROR(ReadMessage(claim.Bytes(6), job.checkpoint.progress));
  if (contents.empty()) return absl::DataLossError("the stored problem is missing");
  const Row& row = contents.front();
  BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(0), job.problem));
  BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(1), job.options));
  if (row.IsNull(2)) return absl::OkStatus();
  return ReadMessage(row.Bytes(2), job.checkpoint.plan.emplace());
}

}  // namespace

absl::StatusOr<std::optional<ClaimedJob>> JobStore::Claim(bool accept_last_chance) {
  const int64_t last_chance = std::max(1, options_.max_attempts - 1);
  while (true) {
    Rows claims;
    Rows contents;
    const absl::Status committed = Transact([&](Connection& connection) {
      BALLAST_ASSIGN_OR_RETURN(claims, ClaimInTurn(connection, options_.lease,
                                                   accept_last_chance ? INT64_MAX : last_chance));
      if (claims.empty()) return absl::OkStatus();
      BALLAST_ASSIGN_OR_RETURN(contents, connection.Query(kReadClaimed, {claims.front().Bytes(0)}));
      return absl::OkStatus();
    });
    BALLAST_RETURN_IF_ERROR(committed);
    if (claims.empty()) return std::nullopt;

    const Row& claim = claims.front();
    ClaimedJob job = {
        .lease = {.job = claim.Bytes(0), .attempt = static_cast<int>(claim.Integer(1))},
        .last_chance = claim.Integer(2) >= last_chance};
    const absl::Status readable = ReadClaim(claim, contents, job);
    if (readable.ok()) {
      Announce(JobEvent::Kind::kChanged, job.lease.job);
      return job;
    }
    BALLAST_RETURN_IF_ERROR(Fail(job.lease, std::string{readable.message()}));
  }
}

absl::StatusOr<bool> JobStore::Renew(const Lease& lease, const Checkpoint& checkpoint) {
  bool cancel_requested = false;
  const absl::Status committed = Transact([&](Connection& connection) {
    BALLAST_ASSIGN_OR_RETURN(
        const Row row, UpdateLeased(connection, lease, "progress = $3, lease_time = {now} + $4",
                                    {Blob{checkpoint.progress.SerializeAsString()},
                                     ToMicroseconds(options_.lease)}));
    cancel_requested = row.Integer(1) != 0;
    return SavePlan(connection, lease, checkpoint);
  });
  BALLAST_RETURN_IF_ERROR(committed);
  Announce(JobEvent::Kind::kChanged, lease.job);
  return cancel_requested;
}

absl::Status JobStore::HandBack(const Lease& lease, const Checkpoint& checkpoint) {
  const absl::Status committed = Transact([&](Connection& connection) {
    BALLAST_RETURN_IF_ERROR(UpdateLeased(connection, lease,
                                         "state = 'queued', progress = $3, queue_time = {now}",
                                         {Blob{checkpoint.progress.SerializeAsString()}})
                                .status());
    return SavePlan(connection, lease, checkpoint);
  });
  BALLAST_RETURN_IF_ERROR(committed);
  observer_.OnJobHandedBack(lease.job);
  Announce(JobEvent::Kind::kQueued, lease.job);
  return absl::OkStatus();
}

absl::Status JobStore::Finish(const Lease& lease, const v1::Progress& progress,
                              const v1::Result& result) {
  const std::string result_bytes = result.SerializeAsString();
  v1::Job::State state = v1::Job::STATE_UNSPECIFIED;
  const absl::Status committed = Transact([&](Connection& connection) {
    BALLAST_ASSIGN_OR_RETURN(
        const Row row,
        UpdateLeased(connection, lease,
                     "state = CASE cancel_requested WHEN 0 THEN 'succeeded' ELSE 'cancelled' END,"
                     " progress = $3, end_time = {now}, expire_time = {now} + $4",
                     {Blob{progress.SerializeAsString()}, ToMicroseconds(options_.retention)}));
    state = ReadState(row.Bytes(0));
    return connection.Execute(
        "UPDATE ballast_outputs SET result = $2, checkpoint = NULL WHERE id = $1",
        {lease.job, Blob{result_bytes}});
  });
  BALLAST_RETURN_IF_ERROR(committed);
  observer_.OnJobEnded(lease.job, state, result.outcome(), "");
  Announce(JobEvent::Kind::kChanged, lease.job);
  return absl::OkStatus();
}

absl::Status JobStore::Fail(const Lease& lease, const std::string& reason) {
  const absl::Status committed = Transact([&](Connection& connection) {
    return UpdateLeased(
               connection, lease,
               "state = 'failed', failure = $3, end_time = {now}, expire_time = {now} + $4",
               {reason, ToMicroseconds(options_.retention)})
        .status();
  });
  BALLAST_RETURN_IF_ERROR(committed);
  observer_.OnJobEnded(lease.job, v1::Job::STATE_FAILED, v1::OUTCOME_UNSPECIFIED, reason);
  Announce(JobEvent::Kind::kChanged, lease.job);
  return absl::OkStatus();
}

}  // namespace ballast
