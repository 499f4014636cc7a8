// Opening the store, and what callers do with one job. The other job_store_*.cc have the rest.

#include "server/store/job_store.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/base/errors.h"
#include "server/base/text.h"
#include "server/store/api_revision.h"
#include "server/store/job_rows.h"
#include "server/store/schema.h"

namespace ballast {
namespace {

constexpr size_t kMaxProblemNameBytes = 256;

// The name of the job that an earlier request with the same id created, or nothing.
absl::StatusOr<std::string> FindRequest(Connection& connection, const NewJob& job) {
  if (job.request_id.empty()) return "";
  BALLAST_ASSIGN_OR_RETURN(
      const Rows rows,
      connection.Query("SELECT id FROM ballast_jobs WHERE tenant = $1 AND request_id = $2",
                       {job.tenant, job.request_id}));
  return rows.empty() ? "" : rows.front().Bytes(0);
}

absl::Status CheckRoom(Connection& connection, const std::string& tenant, int max_queued_jobs) {
  BALLAST_ASSIGN_OR_RETURN(
      const Rows rows,
      connection.Query("SELECT count(*) FROM ballast_jobs WHERE tenant = $1 AND state = 'queued'",
                       {tenant}));
  if (rows.front().Integer(0) < max_queued_jobs) return absl::OkStatus();
  return Refusal(Reason::kQueueFull, absl::StrCat("the queue is full: ", max_queued_jobs,
                                                  " of your jobs are waiting; try again later"));
}

absl::StatusOr<v1::Job> Insert(Connection& connection, const NewJob& job, Blob problem,
                               int api_revision) {
  const std::string name = NewJobName();
  const std::string problem_name = Abbreviate(job.problem.name(), kMaxProblemNameBytes);
  BALLAST_ASSIGN_OR_RETURN(
      const Rows rows,
      connection.Query(
          absl::StrCat(
              "INSERT INTO ballast_jobs (id, tenant, request_id, problem_name, priority,"
              " state, create_time, queue_time, answer_time, labels, api_revision, lost_attempts)"
              " VALUES ($1, $2, nullif($3, ''), $4, $5, 'queued', {now}, {now}, {now} + $6, $7, $8,"
              " CASE $8 WHEN 0 THEN 0 END)"  // NULL hides the job from release 1.0.
              " RETURNING ",
              kJobColumns),
          {name, job.tenant, job.request_id, Blob{problem_name}, job.priority,
           job.answer_within ? Parameter(ToMicroseconds(*job.answer_within)) : Null(),
           WriteLabels(job.labels), api_revision}));
  BALLAST_RETURN_IF_ERROR(
      connection.Execute("INSERT INTO ballast_inputs VALUES ($1, $2, $3)",
                         {name, problem, Blob{job.options.SerializeAsString()}}));
  BALLAST_RETURN_IF_ERROR(
      connection.Execute("INSERT INTO ballast_outputs (id) VALUES ($1)", {name}));
  return ReadJob(rows.front());
}

}  // namespace

bool IsJobName(absl::string_view name) {
  const auto is_id_character = [](char c) { return absl::ascii_isalnum(c) || c == '-'; };
  return absl::ConsumePrefix(&name, "jobs/") && !name.empty() && name.size() <= 64 &&
         std::all_of(name.begin(), name.end(), is_id_character);
}

absl::StatusOr<std::unique_ptr<JobStore>> JobStore::Open(std::unique_ptr<Database> database,
                                                         const Options& options,
                                                         Observer& observer) {
  BALLAST_RETURN_IF_ERROR(Migrate(*database, JobStoreMigrations()));
  if (!database->is_shared()) {
    // Whoever held these leases is gone, so there is no need to wait for them to lapse.
    BALLAST_RETURN_IF_ERROR(
        database->Write("UPDATE ballast_jobs SET lease_time = 0 WHERE state = 'running'").status());
  }
  return std::unique_ptr<JobStore>(new JobStore(std::move(database), options, observer));
}

JobStore::JobStore(std::unique_ptr<Database> database, const Options& options, Observer& observer)
    : database_(std::move(database)), options_(options), observer_(observer) {}

void JobStore::Listen(std::function<void(const JobEvent&)> listener) {
  if (!listener) return database_->Listen(nullptr);
  database_->Listen([listener = std::move(listener)](const std::string& message) {
    if (message.empty()) return listener({.kind = JobEvent::Kind::kEventsMissed});
    listener({.kind = static_cast<JobEvent::Kind>(message.front()), .job = message.substr(1)});
  });
}

absl::StatusOr<v1::Job> JobStore::Create(const NewJob& job) {
  const std::string problem = job.problem.SerializeAsString();
  const int api_revision = std::max(ApiRevisionFor(job.problem), ApiRevisionFor(job.options));
  std::string earlier_name;
  v1::Job created;
  const absl::Status committed = Transact([&](Connection& connection) {
    BALLAST_RETURN_IF_ERROR(connection.Lock("tenants/" + job.tenant));
    BALLAST_ASSIGN_OR_RETURN(earlier_name, FindRequest(connection, job));
    if (!earlier_name.empty()) return absl::OkStatus();
    BALLAST_RETURN_IF_ERROR(CheckRoom(connection, job.tenant, options_.max_queued_jobs));
    BALLAST_RETURN_IF_ERROR(connection.CheckSpaceFor(problem.size() + job.options.ByteSizeLong()));
    BALLAST_ASSIGN_OR_RETURN(created, Insert(connection, job, Blob{problem}, api_revision));
    return absl::OkStatus();
  });
  BALLAST_RETURN_IF_ERROR(committed);
  if (!earlier_name.empty()) return Repeat(job, earlier_name);
  observer_.OnJobAccepted(created.name(), job.tenant);
  Announce(JobEvent::Kind::kQueued, created.name());
  return created;
}

absl::StatusOr<v1::Job> JobStore::Repeat(const NewJob& job, const std::string& name) {
  using google::protobuf::util::MessageDifferencer;
  BALLAST_ASSIGN_OR_RETURN(v1::Job earlier,
                           Get({.name = name, .tenant = job.tenant}, v1::JOB_VIEW_FULL));
  if (earlier.priority() != job.priority ||
      WriteLabels(earlier.labels()) != WriteLabels(job.labels) ||
      !MessageDifferencer::Equals(earlier.problem(), job.problem) ||
      !MessageDifferencer::Equals(earlier.options(), job.options)) {
    return Refusal(Reason::kRequestIdReused,
                   absl::StrCat("request_id: already used for ", name, ", which differs"));
  }
  earlier.clear_problem();
  earlier.clear_options();
  return earlier;
}

absl::StatusOr<v1::Job> JobStore::Get(const JobKey& key, v1::JobView view) {
  const bool full = view == v1::JOB_VIEW_FULL;
  const std::string sql = absl::StrCat(
      "SELECT ", kJobColumns, view == v1::JOB_VIEW_BASIC ? ", NULL" : ", result",
      full ? ", problem, options" : "", " FROM ballast_jobs JOIN ballast_outputs USING (id)",
      full ? " JOIN ballast_inputs USING (id)" : "", " WHERE id = $1 AND tenant = $2");
  BALLAST_ASSIGN_OR_RETURN(const Rows rows, Read(sql, {key.name, key.tenant}));
  if (rows.empty()) return JobNotFound(key.name);
  const Row& row = rows.front();
  BALLAST_ASSIGN_OR_RETURN(v1::Job job, ReadJob(row));
  if (!row.IsNull(kJobColumnCount)) {
    BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(kJobColumnCount), *job.mutable_result()));
  }
  if (full) {
    BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(kJobColumnCount + 1), *job.mutable_problem()));
    BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(kJobColumnCount + 2), *job.mutable_options()));
  }
  return job;
}

absl::StatusOr<Checkpoint> JobStore::GetCheckpoint(const JobKey& key) {
  BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                           Read("SELECT progress, checkpoint FROM ballast_jobs"
                                " JOIN ballast_outputs USING (id) WHERE id = $1 AND tenant = $2",
                                {key.name, key.tenant}));
  if (rows.empty()) return JobNotFound(key.name);
  const Row& row = rows.front();
  Checkpoint checkpoint;
  BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(0), checkpoint.progress));
  if (!row.IsNull(1)) BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(1), checkpoint.plan.emplace()));
  return checkpoint;
}

absl::Status JobStore::Cancel(const JobKey& key) {
  // A job that has been worked on is left for a worker to end, with its best plan certified.
  BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                           Write(R"(UPDATE ballast_jobs SET cancel_requested = 1,
                              state = CASE WHEN attempts = 0 THEN 'cancelled' ELSE state END,
                              end_time = CASE WHEN attempts = 0 THEN {now} END,
                              expire_time = CASE WHEN attempts = 0 THEN {now} + $3 END
                            WHERE id = $1 AND tenant = $2 AND state IN ('queued', 'running')
                            RETURNING attempts)",
                                 {key.name, key.tenant, ToMicroseconds(options_.retention)}));
  if (rows.empty()) return Get(key, v1::JOB_VIEW_BASIC).status();
  if (rows.front().Integer(0) == 0) {
    observer_.OnJobEnded(key.name, v1::Job::STATE_CANCELLED, v1::OUTCOME_UNSPECIFIED, "");
  }
  Announce(JobEvent::Kind::kStopRequested, key.name);
  return absl::OkStatus();
}

absl::Status JobStore::Delete(const JobKey& key) {
  const absl::StatusOr<Rows> rows =
      database_->Erase("DELETE FROM ballast_jobs WHERE id = $1 AND tenant = $2 RETURNING id",
                       {key.name, key.tenant});
  if (!rows.ok()) return Reported(rows.status());
  if (rows->empty()) return JobNotFound(key.name);
  Announce(JobEvent::Kind::kStopRequested, key.name);
  return absl::OkStatus();
}

absl::StatusOr<Rows> JobStore::Read(const std::string& sql, const Parameters& parameters) {
  absl::StatusOr<Rows> rows = database_->Read(sql, parameters);
  BALLAST_RETURN_IF_ERROR(Reported(rows.status()));
  return rows;
}

absl::StatusOr<Rows> JobStore::Write(const std::string& sql, const Parameters& parameters) {
  absl::StatusOr<Rows> rows = database_->Write(sql, parameters);
  BALLAST_RETURN_IF_ERROR(Reported(rows.status()));
  return rows;
}

absl::Status JobStore::Transact(Database::Work work) { return Reported(database_->Transact(work)); }

absl::Status JobStore::Reported(absl::Status status) {
  if (!absl::IsUnavailable(status)) return status;
  observer_.OnStoreError(status);
  if (HasReason(status, Reason::kStoreFull)) {
    return Refusal(Reason::kStoreFull, "the job store is full; delete jobs, or try again later");
  }
  return Refusal(Reason::kStoreUnavailable, "the job store is unavailable; try again shortly");
}

void JobStore::Announce(JobEvent::Kind kind, const std::string& job) {
  database_->Announce(static_cast<char>(kind) + job);
}

}  // namespace ballast
