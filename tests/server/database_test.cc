#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <mutex>
#include <set>
#include <thread>

#include "server/base/errors.h"
#include "server/store/job_store.h"
#include "server/store/postgres.h"
#include "server/store/schema.h"
#include "server/store/sqlite.h"
#include "tests/server/support/test_databases.h"

namespace ballast {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const Migration kFirst = {.statements = {"CREATE TABLE t (a BIGINT)", "INSERT INTO t VALUES (-5)"}};
const Migration kSecond = {.statements = {"ALTER TABLE t ADD COLUMN b BIGINT DEFAULT 7"}};

class MigrationTest : public ::testing::TestWithParam<Backend> {
 protected:
  TestDatabase location{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(Sqlite, MigrationTest, ::testing::Values(Backend::kSqlite));
INSTANTIATE_TEST_SUITE_P(Postgres, MigrationTest, ::testing::Values(Backend::kPostgres));

TEST_P(MigrationTest, AnUpgradeAppliesOnlyWhatIsNewAndKeepsTheData) {
  ASSERT_TRUE(Migrate(*location.Open(), {kFirst}).ok());
  ASSERT_TRUE(Migrate(*location.Open(), {kFirst, kSecond}).ok());
  const Rows rows = location.Open()->Read("SELECT a, b FROM t").value();
  ASSERT_EQ(rows.size(), 1);
  EXPECT_EQ(rows[0].Integer(0), -5);
  EXPECT_EQ(rows[0].Integer(1), 7);
}

TEST_P(MigrationTest, AnUpgradeThatFailsChangesNothing) {
  ASSERT_TRUE(Migrate(*location.Open(), {kFirst}).ok());
  EXPECT_FALSE(Migrate(*location.Open(), {kFirst, kSecond, {.statements = {"NONSENSE"}}}).ok());
  EXPECT_FALSE(location.Open()->Read("SELECT b FROM t").ok());
  EXPECT_TRUE(Migrate(*location.Open(), {kFirst}).ok());
}

TEST_P(MigrationTest, ANewerSchemaIsRefused) {
  ASSERT_TRUE(Migrate(*location.Open(), {kFirst, kSecond}).ok());
  const absl::Status status = Migrate(*location.Open(), {kFirst});
  EXPECT_TRUE(absl::IsFailedPrecondition(status));
  EXPECT_THAT(status.ToString(), HasSubstr("schema version 2"));
}

TEST_P(MigrationTest, AnAdditionAdmitsAnOlderServerAndIsAppliedOnce) {
  const Migration addition = {.statements = kSecond.statements, .admits_older_servers = true};
  ASSERT_TRUE(Migrate(*location.Open(), {kFirst, addition}).ok());
  EXPECT_TRUE(Migrate(*location.Open(), {kFirst}).ok());
  EXPECT_TRUE(Migrate(*location.Open(), {kFirst, addition}).ok());
}

TEST(SqliteTest, AJobThatWouldEatIntoTheReserveIsRefused) {
  const TestDatabase location(Backend::kSqlite);
  const auto database = location.Open();
  ASSERT_TRUE(Migrate(*database, {kFirst}).ok());
  const auto check = [&](size_t bytes) {
    return database->Transact([&](Connection& writer) { return writer.CheckSpaceFor(bytes); });
  };
  EXPECT_TRUE(check(1000).ok());
  EXPECT_EQ(ReasonName(check(std::filesystem::space(location.location()).capacity)), "STORE_FULL");
}

TEST(SqliteTest, AFileWithANewerSchemaKeepsEveryByte) {
  const TestDatabase location(Backend::kSqlite);
  const auto contents = [&] {
    std::ifstream file(location.location(), std::ios::binary);
    return std::string(std::istreambuf_iterator<char>(file), {});
  };
  ASSERT_TRUE(location.Open()->Write("CREATE TABLE ballast_schema AS SELECT 99 AS version").ok());
  const std::string before = contents();
  EXPECT_FALSE(Migrate(*location.Open(), JobStoreMigrations()).ok());
  EXPECT_EQ(contents(), before);
}

TEST(SqliteTest, AFileIsPrivateToItsOwnerAndToOneServer) {
  using std::filesystem::perms;
  const TestDatabase location(Backend::kSqlite);
  const auto first = location.Open();
  EXPECT_THAT(OpenSqlite(location.location()).status().ToString(), HasSubstr("another server"));
  EXPECT_EQ(std::filesystem::status(location.location()).permissions(),
            perms::owner_read | perms::owner_write);
}

TEST(PostgresTest, ReplicasCanCreateTheSchemaAtTheSameTime) {
  const TestDatabase location(Backend::kPostgres);
  std::vector<std::jthread> replicas(4);
  for (std::jthread& replica : replicas) {
    replica = std::jthread(
        [&] { EXPECT_EQ(Migrate(*location.Open(), JobStoreMigrations()), absl::OkStatus()); });
  }
}

TEST(PostgresTest, AnOutageIsUnavailableAndHealsByItself) {
  Observer observer;
  const TestDatabase location(Backend::kPostgres);
  const auto store = JobStore::Open(location.Open(), {}, observer).value();
  const JobKey key = {.name = store->Create({.tenant = "acme"}).value().name(), .tenant = "acme"};
  PrivatePostgres::Get().Stop();
  const absl::Status during = store->Get(key, v1::JOB_VIEW_BASIC).status();
  PrivatePostgres::Get().Start();
  EXPECT_TRUE(absl::IsUnavailable(during));
  EXPECT_THAT(during.ToString(), Not(HasSubstr("ballast-test")));  // The socket's path.
  EXPECT_TRUE(store->Get(key, v1::JOB_VIEW_BASIC).ok());
}

TEST(PostgresTest, CallersShareNoMoreConnectionsThanAllowed) {
  const auto database = OpenPostgres(PrivatePostgres::Get().NewUri(), 3).value();
  std::mutex mutex;
  std::set<int64_t> processes;
  std::vector<std::jthread> callers(8);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      const Rows rows = database->Read("SELECT pg_backend_pid() FROM pg_sleep(0.05)").value();
      const std::lock_guard lock(mutex);
      processes.insert(rows.front().Integer(0));
    });
  }
  callers.clear();
  EXPECT_LE(processes.size(), 2);  // The third is kept for listening.
}

TEST(PostgresTest, AServerThatTakesNoWritesIsNotUsed) {
  const std::string uri =
      PrivatePostgres::Get().NewUri() + "%20-cdefault_transaction_read_only%3Don";
  EXPECT_THAT(OpenPostgres(uri).value()->Read("SELECT 1").status().ToString(),
              HasSubstr("read-only"));
}

TEST(PostgresTest, AUriThatWouldLeakItsPasswordIsRefusedWithoutQuotingIt) {
  for (const char* uri : {"postgresql://u:hun@ter2@127.0.0.1/db", "postgresql://u:ter2/@127.0.0.1",
                          "postgresql://u:%zzter2@127.0.0.1/db", "postgresql://u:ter2@[::1/db"}) {
    const absl::Status status = OpenPostgres(uri).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << uri;
    EXPECT_THAT(status.ToString(), Not(HasSubstr("ter2")));
  }
}

}  // namespace
}  // namespace ballast
