// Which job a worker gets: by tenant, by priority, and by what its release can read.

#include <gtest/gtest.h>

#include <fstream>
#include <string>
#include <vector>

#include "google/protobuf/descriptor.pb.h"
#include "server/store/api_revision.h"
#include "server/store/schema.h"
#include "tests/server/support/job_store_fixture.h"

namespace ballast {
namespace {

class JobTurnsTest : public JobStoreFixture {
 protected:
  void CreateFor(const std::string& tenant, int count, int priority = 0) const {
    NewJob job = JobNamed(tenant);
    job.tenant = tenant;
    job.priority = priority;
    for (int i = 0; i < count; ++i) Create(job);
  }

  // Runs jobs as one worker would, and returns their names.
  std::string RunOneByOne(int count) const {
    std::string order;
    for (int i = 0; i < count; ++i) {
      const ClaimedJob job = Claim();
      order += job.problem.name();
      EXPECT_TRUE(store->Finish(job.lease, {}, {}).ok());
    }
    return order;
  }

  JobKey CreateBeyondFirstRelease() const {
    NewJob job = JobNamed("new");
    job.problem.add_activities()->set_family("fruit");
    return Create(job);
  }

  // How many jobs meet the condition of release 1.0's claim, at its most willing.
  int64_t ClaimableByFirstRelease() const {
    const std::string sql =
        "SELECT count(*) FROM ballast_jobs WHERE state = 'queued' AND lost_attempts < $1";
    return database->Read(sql, {INT64_MAX}).value().front().Integer(0);
  }
};

INSTANTIATE_TEST_SUITE_P(Sqlite, JobTurnsTest, ::testing::Values(Backend::kSqlite));
INSTANTIATE_TEST_SUITE_P(Postgres, JobTurnsTest, ::testing::Values(Backend::kPostgres));

TEST_P(JobTurnsTest, JobsStartByPriorityThenByArrival) {
  for (const auto& [name, priority] :
       {std::pair("a", 0), {"b", 5}, {"c", -1}, {"d", 5}, {"e", 0}}) {
    NewJob job = JobNamed(name);
    job.priority = priority;
    Create(job);
  }
  std::string order;
  while (const auto job = store->Claim(true).value()) order += job->problem.name();
  EXPECT_EQ(order, "bdaec");
}

TEST_P(JobTurnsTest, TenantsTakeTurnsWhateverTheirBacklogsAndPriorities) {
  CreateFor("a", 6, /*priority=*/100);
  EXPECT_EQ(RunOneByOne(2), "aa");
  CreateFor("c", 2, /*priority=*/-100);
  CreateFor("b", 1);
  EXPECT_EQ(RunOneByOne(7), "cbacaaa");
}

TEST_P(JobTurnsTest, TheTenantWithTheFewestRunningJobsGoesFirst) {
  CreateFor("a", 3);
  Claim();
  CreateFor("b", 3);
  EXPECT_EQ(RunOneByOne(5), "bbbaa");
}

TEST_P(JobTurnsTest, AJobOfALaterReleaseIsPassedOverAndBlocksNothing) {
  CreateFor("a", 1);
  ASSERT_TRUE(
      database->Write("UPDATE ballast_jobs SET api_revision = $1", {OwnApiRevision() + 1}).ok());
  CreateFor("b", 1);
  CreateFor("a", 1);
  EXPECT_EQ(RunOneByOne(2), "ab");
  EXPECT_FALSE(store->Claim(true)->has_value());
}

TEST_P(JobTurnsTest, AJobWithNewFieldsStaysHiddenFromTheFirstReleaseAndItsLossesCount) {
  Reopen({.lease = kAlreadyOver});
  const JobKey key = CreateBeyondFirstRelease();
  ASSERT_TRUE(store->HandBack(Claim().lease, {}).ok());
  for (int i = 0; i < 3; ++i) {
    EXPECT_EQ(ClaimableByFirstRelease(), 0);
    EXPECT_EQ(Claim().last_chance, i == 2);
    Rescue();
  }
  EXPECT_EQ(Get(key).state(), kFailed);
  Create();
  EXPECT_EQ(ClaimableByFirstRelease(), 1);
}

TEST_P(JobTurnsTest, TheUpgradeFromTheFirstSchemaKeepsAJobsLossesAndAdmitsTheOldServer) {
  const TestDatabase old(GetParam());
  const std::vector<Migration> first_release = {JobStoreMigrations().front()};
  ASSERT_TRUE(Migrate(*old.Open(), first_release).ok());
  for (const char* sql :
       {"INSERT INTO ballast_jobs (id, tenant, problem_name, priority, state, lost_attempts,"
        " create_time, queue_time) VALUES ('jobs/a', 'acme', '', 0, 'queued', 2, 1, 1)",
        "INSERT INTO ballast_inputs VALUES ('jobs/a', '', '')",
        "INSERT INTO ballast_outputs (id) VALUES ('jobs/a')"}) {
    ASSERT_TRUE(old.Open()->Write(sql).ok());
  }
  EXPECT_TRUE(JobStore::Open(old.Open(), {}, observer).value()->Claim(true).value()->last_chance);
  EXPECT_TRUE(Migrate(*old.Open(), first_release).ok());
}

TEST(ApiRevisionTest, OnlyAMessageThatUsesSomethingNewNeedsThisRelease) {
  v1::Problem problem;
  (*problem.add_activities()->mutable_demands())["crane"] = 1;
  problem.add_links()->set_type(v1::LINK_TYPE_START_TO_FINISH);
  EXPECT_EQ(ApiRevisionFor(problem), 0);
  problem.add_links()->set_foreseen(true);
  EXPECT_EQ(ApiRevisionFor(problem), OwnApiRevision());

  v1::SolveOptions options;
  options.mutable_time_limit()->set_nanos(1);
  v1::StartRule& rule = *options.mutable_start_from()->add_start_rules();
  rule.set_kind(v1::StartRule::KIND_AFTER_FINISH);
  EXPECT_EQ(ApiRevisionFor(options), 0);
  rule.set_kind(v1::StartRule::KIND_KEEPS_LINK);
  EXPECT_GT(ApiRevisionFor(options), 0);
}

// Compares IsInFirstRelease with the descriptors that were recorded from that release.
void ExpectAgreement(const google::protobuf::Descriptor& type,
                     const google::protobuf::DescriptorPool& released) {
  for (int i = 0; i < type.field_count(); ++i) {
    const google::protobuf::FieldDescriptor& field = *type.field(i);
    const bool was_released = released.FindFieldByName(field.full_name()) != nullptr;
    EXPECT_EQ(IsInFirstRelease(field), was_released) << field.full_name();
    if (!was_released || field.is_map()) continue;
    if (field.message_type() != nullptr) ExpectAgreement(*field.message_type(), released);
    for (int k = 0; field.enum_type() != nullptr && k < field.enum_type()->value_count(); ++k) {
      const google::protobuf::EnumValueDescriptor& value = *field.enum_type()->value(k);
      EXPECT_EQ(IsInFirstRelease(value), released.FindEnumValueByName(value.full_name()) != nullptr)
          << value.full_name();
    }
  }
}

TEST(ApiRevisionTest, WhatCountsAsTheFirstReleaseIsWhatItRecorded) {
  std::ifstream recorded(FIRST_RELEASE_API, std::ios::binary);
  google::protobuf::FileDescriptorSet files;
  ASSERT_TRUE(files.ParseFromIstream(&recorded));
  google::protobuf::DescriptorPool released;
  for (const auto& file : files.file()) ASSERT_NE(released.BuildFile(file), nullptr);
  ExpectAgreement(*v1::Problem::descriptor(), released);
  ExpectAgreement(*v1::SolveOptions::descriptor(), released);
}

}  // namespace
}  // namespace ballast
