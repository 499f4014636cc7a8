// One suite for both databases.

#include "server/store/job_store.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <mutex>
#include <set>
#include <thread>

#include "server/base/errors.h"
#include "tests/server/support/job_store_fixture.h"
#include "tests/server/support/waiting.h"

namespace ballast {
namespace {

using ::testing::HasSubstr;

Checkpoint CheckpointAt(int iterations, const std::string& predecessor) {
  Checkpoint checkpoint;
  checkpoint.progress.set_iteration_count(iterations);
  checkpoint.plan.emplace().add_edges()->set_predecessor(predecessor);
  return checkpoint;
}

v1::Result ResultOf(double makespan) {
  v1::Result result;
  result.set_robust_makespan(makespan);
  return result;
}

class JobStoreTest : public JobStoreFixture {};

INSTANTIATE_TEST_SUITE_P(Sqlite, JobStoreTest, ::testing::Values(Backend::kSqlite));
INSTANTIATE_TEST_SUITE_P(Postgres, JobStoreTest, ::testing::Values(Backend::kPostgres));

TEST_P(JobStoreTest, AJobOutlivesTheStoreAndKeepsAwkwardText) {
  const std::string name("'); DROP TABLE ballast_jobs; --\0{now} $1 \xC3\xA9", 43);
  NewJob job = JobNamed(name);
  job.options.set_seed(7);
  job.priority = -3;
  const JobKey key = Create(job);
  Reopen({});
  const v1::Job stored = Get(key);
  EXPECT_EQ(stored.problem_name(), name);
  EXPECT_EQ(stored.problem().name(), name);
  EXPECT_EQ(stored.options().seed(), 7);
  EXPECT_EQ(stored.priority(), -3);
  EXPECT_EQ(stored.state(), kQueued);
}

TEST_P(JobStoreTest, EachViewAddsToTheOneBefore) {
  const JobKey key = Create();
  ASSERT_TRUE(store->Finish(Claim().lease, {}, ResultOf(5)).ok());
  EXPECT_FALSE(store->Get(key, v1::JOB_VIEW_BASIC)->has_result());
  EXPECT_EQ(store->Get(key, v1::JOB_VIEW_RESULT)->result().robust_makespan(), 5);
  EXPECT_FALSE(store->Get(key, v1::JOB_VIEW_RESULT)->has_problem());
  EXPECT_TRUE(Get(key).has_problem() && Get(key).has_result());
}

TEST_P(JobStoreTest, EveryStateAnswersEveryEventAsTheTableSays) {
  enum Event { kClaim, kCancel, kFinish, kFail, kHandBack, kRescue };
  const struct {
    std::vector<Event> history;
    std::array<State, 6> after;  // By event.
  } table[] = {
      {{}, {kRunning, kCancelled, kQueued, kQueued, kQueued, kQueued}},
      {{kClaim}, {kRunning, kRunning, kSucceeded, kFailed, kQueued, kQueued}},
      {{kClaim, kCancel}, {kRunning, kRunning, kCancelled, kFailed, kQueued, kQueued}},
      {{kClaim, kHandBack}, {kRunning, kQueued, kQueued, kQueued, kQueued, kQueued}},
      {{kClaim, kFinish}, {kSucceeded, kSucceeded, kSucceeded, kSucceeded, kSucceeded, kSucceeded}},
      {{kClaim, kFail}, {kFailed, kFailed, kFailed, kFailed, kFailed, kFailed}},
      {{kCancel}, {kCancelled, kCancelled, kCancelled, kCancelled, kCancelled, kCancelled}},
  };
  Reopen({.lease = kAlreadyOver});
  for (const auto& row : table) {
    for (int last = kClaim; last <= kRescue; ++last) {
      const JobKey key = Create();
      const Lease lease = {.job = key.name, .attempt = 1};
      const std::array<std::function<absl::Status()>, 6> events = {
          [&] { return store->Claim(true).status(); },  [&] { return store->Cancel(key); },
          [&] { return store->Finish(lease, {}, {}); }, [&] { return store->Fail(lease, "no"); },
          [&] { return store->HandBack(lease, {}); },   [&] { return store->RescueAbandoned(); }};
      for (const Event event : row.history) ASSERT_TRUE(events[event]().ok());
      events[last]().IgnoreError();
      const v1::Job job = Get(key);
      EXPECT_EQ(job.state(), row.after[last]) << "row " << &row - table << ", event " << last;
      EXPECT_EQ(job.has_expire_time(), job.state() != kQueued && job.state() != kRunning);
      ASSERT_TRUE(store->Delete(key).ok());
    }
  }
}

TEST_P(JobStoreTest, ARepeatedRequestReturnsTheFirstJobEvenIfTheQueueIsFull) {
  Reopen({.max_queued_jobs = 1});
  NewJob job = JobNamed("slab");
  job.request_id = "r1";
  const JobKey first = Create(job);
  EXPECT_EQ(Create(job), first);
  job.priority = 1;
  EXPECT_EQ(ReasonName(store->Create(job).status()), "REQUEST_ID_REUSED");
  job.tenant = "other";
  EXPECT_NE(Create(job).name, first.name);
}

TEST_P(JobStoreTest, RacingCallersNeitherOverfillTheQueueNorShareAJob) {
  Reopen({.max_queued_jobs = 20});
  std::atomic<int> refused = 0;
  std::mutex mutex;
  std::multiset<std::string> claimed;
  const auto race = [](const std::function<void()>& work) {
    std::vector<std::jthread> threads(4);
    for (std::jthread& thread : threads) thread = std::jthread(work);
  };
  race([&] {
    for (int i = 0; i < 8; ++i)
      refused += ReasonName(store->Create(JobNamed("")).status()) == "QUEUE_FULL";
  });
  race([&] {
    while (const auto job = store->Claim(true).value()) {
      const std::lock_guard lock(mutex);
      claimed.insert(job->lease.job);
    }
  });
  EXPECT_EQ(refused, 4 * 8 - 20);
  EXPECT_EQ(claimed.size(), 20);
  EXPECT_EQ(std::set(claimed.begin(), claimed.end()).size(), 20);
  EXPECT_EQ(store->Count()->running, 20);
}

TEST_P(JobStoreTest, ATenantReachesOnlyItsOwnJobs) {
  const JobKey own = Create();
  const JobKey foreign = {.name = own.name, .tenant = "other"};
  EXPECT_TRUE(absl::IsNotFound(store->Get(foreign, v1::JOB_VIEW_BASIC).status()));
  EXPECT_TRUE(absl::IsNotFound(store->Cancel(foreign)));
  EXPECT_TRUE(absl::IsNotFound(store->Delete(foreign)));
  EXPECT_EQ(List("other", 10)->jobs_size(), 0);
  EXPECT_EQ(Get(own).state(), kQueued);
}

TEST_P(JobStoreTest, AStaleWorkerCanWriteNothingThoughTheJobIsRunningAgain) {
  Reopen({.lease = kAlreadyOver});
  const JobKey key = Create();
  const Lease stale = Claim().lease;
  Rescue();
  const Lease current = Claim().lease;
  EXPECT_TRUE(absl::IsAborted(store->Renew(stale, CheckpointAt(1, "stale")).status()));
  EXPECT_TRUE(absl::IsAborted(store->HandBack(stale, CheckpointAt(1, "stale"))));
  EXPECT_TRUE(absl::IsAborted(store->Fail(stale, "stale")));
  EXPECT_TRUE(absl::IsAborted(store->Finish(stale, {}, ResultOf(1))));
  EXPECT_FALSE(Get(key).has_progress());
  ASSERT_TRUE(store->Finish(current, {}, ResultOf(2)).ok());
  EXPECT_EQ(Get(key).result().robust_makespan(), 2);
}

TEST_P(JobStoreTest, ALiveLeaseIsNotRescued) {
  Reopen({.lease = std::chrono::hours(1)});
  const JobKey key = Create();
  Claim();
  Rescue();
  EXPECT_EQ(Get(key).state(), kRunning);
}

TEST_P(JobStoreTest, TheNextAttemptGetsTheLastPlanAndProgressThatWereSaved) {
  Reopen({.lease = kAlreadyOver});
  Create();
  const Lease lease = Claim().lease;
  Checkpoint later = CheckpointAt(20, "");
  later.plan.reset();
  ASSERT_TRUE(store->Renew(lease, CheckpointAt(10, "pour")).ok());
  ASSERT_TRUE(store->Renew(lease, later).ok());
  Rescue();
  const ClaimedJob again = Claim();
  EXPECT_EQ(again.lease.attempt, 2);
  EXPECT_EQ(again.checkpoint.progress.iteration_count(), 20);
  EXPECT_EQ(again.checkpoint.plan.value().edges(0).predecessor(), "pour");
}

TEST_P(JobStoreTest, AJobFailsWithAReasonAfterLosingThreeWorkersButNotForBeingHandedBack) {
  Reopen({.lease = kAlreadyOver});
  const JobKey key = Create();
  for (int i = 0; i < 5; ++i) ASSERT_TRUE(store->HandBack(Claim().lease, {}).ok());
  for (int i = 0; i < 2; ++i) {
    EXPECT_FALSE(Claim().last_chance);
    Rescue();
  }
  EXPECT_FALSE(store->Claim(/*accept_last_chance=*/false)->has_value());
  EXPECT_TRUE(Claim().last_chance);
  Rescue();
  EXPECT_EQ(Get(key).state(), kFailed);
  EXPECT_THAT(Get(key).failure(), HasSubstr("in 3 attempts"));
}

TEST_P(JobStoreTest, AWorkerLearnsOfACancelOrADeletionWhenItRenews) {
  const JobKey key = Create();
  const Lease lease = Claim().lease;
  EXPECT_FALSE(store->Renew(lease, {}).value());
  ASSERT_TRUE(store->Cancel(key).ok());
  EXPECT_TRUE(store->Renew(lease, {}).value());
  ASSERT_TRUE(store->Delete(key).ok());
  EXPECT_TRUE(absl::IsNotFound(store->Renew(lease, {}).status()));
}

TEST_P(JobStoreTest, ACorruptJobFailsAndDoesNotBlockTheQueue) {
  const JobKey corrupt = Create();
  ASSERT_TRUE(database->Write("UPDATE ballast_inputs SET problem = $1", {Blob{"\xff"}}).ok());
  const JobKey sound = Create();
  EXPECT_EQ(Claim().lease.job, sound.name);
  EXPECT_THAT(store->Get(corrupt, v1::JOB_VIEW_BASIC)->failure(), HasSubstr("corrupt"));
}

TEST_P(JobStoreTest, OnlyJobsPastTheirRetentionExpireAndTheyLeaveNothingBehind) {
  const JobKey kept = Create();
  ASSERT_TRUE(store->Cancel(kept).ok());
  EXPECT_EQ(Get(kept).expire_time().seconds() - Get(kept).end_time().seconds(), 30 * 86400);
  Reopen({.retention = kAlreadyOver});
  ASSERT_TRUE(store->Cancel(Create()).ok());
  const JobKey waiting = Create();
  ASSERT_TRUE(store->DeleteExpired().ok());
  for (const std::string table : {"ballast_jobs", "ballast_inputs", "ballast_outputs"}) {
    const Rows rows = database->Read("SELECT id FROM " + table).value();
    std::set<std::string> names;
    for (const Row& row : rows) names.insert(row.Bytes(0));
    EXPECT_EQ(names, std::set({kept.name, waiting.name})) << table;
  }
}

TEST_P(JobStoreTest, AListenerHearsOfEachChange) {
  std::mutex mutex;
  std::string heard;
  const auto has_heard = [&](const std::string& kinds) {
    return Eventually([&] {
      const std::lock_guard lock(mutex);
      return heard.ends_with(kinds);
    });
  };
  store->Listen([&](const JobEvent& event) {
    const std::lock_guard lock(mutex);
    heard += static_cast<char>(event.kind);
  });
  EXPECT_TRUE(!database->is_shared() || has_heard("m"));
  const JobKey key = Create();
  Claim();
  EXPECT_TRUE(store->Cancel(key).ok());
  EXPECT_TRUE(has_heard("qcs"));
  store->Listen(nullptr);
}

}  // namespace
}  // namespace ballast
