#include "server/store/schema.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace ballast {
namespace {

// Each migration is recorded in one of these. A server refuses a version in the first that it does
// not know, and passes over one in the second.
constexpr absl::string_view kBindingVersions = "ballast_schema";
constexpr absl::string_view kOptionalVersions = "ballast_schema_additions";

absl::StatusOr<int64_t> HighestIn(Connection& connection, absl::string_view table) {
  BALLAST_ASSIGN_OR_RETURN(const bool exists, connection.HasTable(table));
  if (!exists) return 0;
  BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                           connection.Query(absl::StrCat("SELECT max(version) FROM ", table), {}));
  return rows.front().Integer(0);
}

absl::StatusOr<int64_t> ReadVersion(Connection& connection, int64_t newest_known) {
  BALLAST_ASSIGN_OR_RETURN(const int64_t version, HighestIn(connection, kBindingVersions));
  if (version > newest_known) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the store has schema version ", version, ", but this server knows only up to ",
        newest_known, "; run a newer ballastd or restore a backup"));
  }
  BALLAST_ASSIGN_OR_RETURN(const int64_t addition, HighestIn(connection, kOptionalVersions));
  return std::max(version, addition);
}

absl::Status Apply(Connection& connection, const Migration& migration, int64_t version) {
  const absl::string_view table =
      migration.admits_older_servers ? kOptionalVersions : kBindingVersions;
  BALLAST_RETURN_IF_ERROR(connection.Execute(
      absl::StrCat("CREATE TABLE IF NOT EXISTS ", table, " (version BIGINT PRIMARY KEY)")));
  for (const std::string& statement : migration.statements) {
    BALLAST_RETURN_IF_ERROR(connection.Execute(statement));
  }
  return connection.Execute(absl::StrCat("INSERT INTO ", table, " VALUES ($1)"), {version});
}

}  // namespace

// A released migration never changes. A new one leaves every statement of the previous release
// working, since its replicas go on running during an upgrade.
std::vector<Migration> JobStoreMigrations() {
  // Times are microseconds since 1970, and blobs are messages of ballast.v1. The large ones are
  // kept apart from the job's row, which is rewritten every second while it runs.
  const std::vector<std::string> first = {
      R"(CREATE TABLE ballast_jobs (
           id               TEXT PRIMARY KEY,
           tenant           TEXT NOT NULL,
           request_id       TEXT,
           problem_name     {blob} NOT NULL,  -- not TEXT, which cannot hold a zero byte
           priority         BIGINT NOT NULL,
           state            TEXT NOT NULL,
           attempts         BIGINT NOT NULL DEFAULT 0,  -- fences a worker's writes
           lost_attempts    BIGINT NOT NULL DEFAULT 0,  -- those that ended with a lapsed lease
           cancel_requested BIGINT NOT NULL DEFAULT 0,
           progress         {blob},
           failure          TEXT,
           create_time      BIGINT NOT NULL,
           queue_time       BIGINT NOT NULL,  -- when it last joined the queue
           answer_time      BIGINT,           -- when its caller stops waiting
           start_time       BIGINT,
           lease_time       BIGINT,           -- when its lease lapses
           end_time         BIGINT,
           expire_time      BIGINT,
           UNIQUE (tenant, request_id)))",
      R"(CREATE TABLE ballast_inputs (
           id      TEXT PRIMARY KEY REFERENCES ballast_jobs ON DELETE CASCADE,
           problem {blob} NOT NULL,
           options {blob} NOT NULL))",
      R"(CREATE TABLE ballast_outputs (
           id         TEXT PRIMARY KEY REFERENCES ballast_jobs ON DELETE CASCADE,
           checkpoint {blob},
           result     {blob}))",
      R"(CREATE INDEX ballast_jobs_by_turn
           ON ballast_jobs (state, cancel_requested DESC, priority DESC, create_time))",
      "CREATE INDEX ballast_jobs_by_age ON ballast_jobs (tenant, create_time, id)",
      "CREATE INDEX ballast_jobs_waiting ON ballast_jobs (tenant) WHERE state = 'queued'",
      "CREATE INDEX ballast_jobs_by_expiry ON ballast_jobs (expire_time)",
  };
  const std::vector<std::string> second = {
      "ALTER TABLE ballast_jobs ADD COLUMN labels TEXT",  // See WriteLabels.
      "ALTER TABLE ballast_jobs ADD COLUMN api_revision BIGINT NOT NULL DEFAULT 0",
      // Release 1.0 knows nothing of revisions, but it never claims a job whose lost_attempts is
      // NULL, and its rescue leaves that NULL. Such a job's count is in losses. SQLite cannot drop
      // a NOT NULL, so the old column takes the new name.
      "ALTER TABLE ballast_jobs RENAME COLUMN lost_attempts TO losses",
      "ALTER TABLE ballast_jobs ADD COLUMN lost_attempts BIGINT DEFAULT 0",
      "UPDATE ballast_jobs SET lost_attempts = losses WHERE losses > 0",
      R"(CREATE TABLE ballast_turns (
           tenant    TEXT PRIMARY KEY,
           turn_time BIGINT NOT NULL  -- when a worker last took one of its jobs
         ))",
      R"(CREATE INDEX ballast_jobs_by_turn_of_tenant
           ON ballast_jobs (state, tenant, cancel_requested DESC, priority DESC, create_time))",
  };
  return {{.statements = first}, {.statements = second, .admits_older_servers = true}};
}

absl::Status Migrate(Database& database, const std::vector<Migration>& migrations) {
  const int64_t newest = std::ssize(migrations);
  BALLAST_RETURN_IF_ERROR(database.WithConnection(
      Database::Access::kRead,
      [&](Connection& connection) { return ReadVersion(connection, newest).status(); }));
  BALLAST_RETURN_IF_ERROR(database.Adopt());
  return database.Transact([&](Connection& connection) {
    BALLAST_RETURN_IF_ERROR(connection.Lock("schema"));
    BALLAST_ASSIGN_OR_RETURN(int64_t version, ReadVersion(connection, newest));
    for (; version < newest; ++version) {
      BALLAST_RETURN_IF_ERROR(Apply(connection, migrations[version], version + 1));
    }
    return absl::OkStatus();
  });
}

}  // namespace ballast
