// The workers, leases and watchers, on real databases but with searches that the tests script.

#include "server/jobs/job_system.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <mutex>
#include <new>

#include "server/base/errors.h"
#include "server/base/threads.h"
#include "tests/server/support/test_databases.h"
#include "tests/server/support/waiting.h"

namespace ballast {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

v1::Plan PlanNamed(const std::string& name) {
  v1::Plan plan;
  plan.add_edges()->set_predecessor(name);
  return plan;
}

// Ends at once, with the plan that it was given to start from.
absl::StatusOr<v1::Result> EchoCheckpoint(const ClaimedJob& job, const TaskControl& /*control*/) {
  v1::Result result;
  *result.mutable_plan() = job.checkpoint.plan.value_or(PlanNamed("none"));
  return result;
}

// Reports a plan, then progress until it is stopped, and ends with a better plan.
absl::StatusOr<v1::Result> SearchUntilStopped(const ClaimedJob& /*job*/,
                                              const TaskControl& control) {
  control.on_plan(PlanNamed("reported"));
  v1::Progress progress;
  do {
    progress.set_iteration_count(progress.iteration_count() + 1);
    control.on_progress(progress);
  } while (SleepFor(Seconds(0.005), control.cancel));
  v1::Result result;
  result.set_outcome(v1::OUTCOME_PLAN_FOUND);
  result.mutable_search()->set_stop_reason(v1::STOP_REASON_CANCELLED);
  *result.mutable_plan() = PlanNamed("final");
  return result;
}

// Reports the plan "first", and "second" when `go_on` lets it.
JobRunner ImproveOnce(std::latch& go_on) {
  return [&go_on](const ClaimedJob& job, TaskControl control) {
    control.on_plan(PlanNamed("first"));
    go_on.wait();
    control.on_plan(PlanNamed("second"));
    control.on_plan = [](const v1::Plan& /*plan*/) {};
    return SearchUntilStopped(job, control);
  };
}

class RecordingWatcher final : public Watcher {
 public:
  explicit RecordingWatcher(bool wants_plans = false) : wants_plans_(wants_plans) {}

  bool WantsPlans() const override { return wants_plans_; }

  void OnJob(std::shared_ptr<const v1::Job> job) override {
    const std::lock_guard lock(mutex_);
    EXPECT_FALSE(ended) << "a call after the last";
    iterations = job->progress().iteration_count();
    ++messages;
    if (job->has_uncertified_plan())
      plans_.push_back(job->uncertified_plan().edges(0).predecessor());
    ending_ = v1::Job::State_Name(job->state());
    ended = job->has_end_time();
  }

  void OnError(const absl::Status& error) override {
    const std::lock_guard lock(mutex_);
    ending_ = ReasonName(error);
    ended = true;
  }

  // The job's last state, or the reason of the error.
  std::string AwaitEnding() {
    if (!Eventually([this] { return ended.load(); })) return "still watching";
    const std::lock_guard lock(mutex_);
    return ending_;
  }

  std::vector<std::string> plans() {
    const std::lock_guard lock(mutex_);
    return plans_;
  }

  std::atomic<int64_t> iterations = 0;
  std::atomic<int> messages = 0;
  std::atomic<bool> ended = false;

 private:
  const bool wants_plans_;
  std::mutex mutex_;
  std::vector<std::string> plans_;
  std::string ending_;
};

struct Tally final : Observer {
  void OnLeaseLost(const std::string& /*job*/, int /*attempt*/) override { ++leases_lost; }
  void OnAttemptEnded(Seconds /*ran*/) override { ++attempts_ended; }
  void OnStoreError(const absl::Status& /*error*/) override { ++store_errors; }

  std::atomic<int> leases_lost = 0;
  std::atomic<int> attempts_ended = 0;
  std::atomic<int> store_errors = 0;
};

class JobSystemFixture : public ::testing::Test {
 protected:
  explicit JobSystemFixture(Backend backend) : location(backend) {}

  std::unique_ptr<JobStore> OpenStore(const JobStore::Options& options = {}) {
    return JobStore::Open(location.Open(), options, tally).value();
  }

  JobKey Create() const {
    return {.name = store->Create({.tenant = "acme"}).value().name(), .tenant = "acme"};
  }
  v1::Job Get(const JobKey& key) const { return store->Get(key, v1::JOB_VIEW_RESULT).value(); }
  std::string PlanOf(const JobKey& key) const {
    if (!Eventually([&] { return Get(key).has_result(); })) return "no result";
    return Get(key).result().plan().edges(0).predecessor();
  }

  static std::shared_ptr<RecordingWatcher> Watch(JobSystem& system, const JobKey& key) {
    auto watcher = std::make_shared<RecordingWatcher>();
    system.watchers().Add(key, watcher);
    return watcher;
  }

  static std::shared_ptr<RecordingWatcher> AwaitProgress(JobSystem& system, const JobKey& key) {
    auto watcher = Watch(system, key);
    EXPECT_TRUE(Eventually([&] { return watcher->iterations > 1; }));
    return watcher;
  }

  // `serving` watches a job that some replica runs with `ImproveOnce(go_on)`.
  void ExpectEachPlanOnce(JobSystem& serving, std::latch& go_on) const {
    const JobKey key = Create();
    const auto plain = Watch(serving, key);
    const auto asking = std::make_shared<RecordingWatcher>(/*wants_plans=*/true);
    serving.watchers().Add(key, asking);
    EXPECT_TRUE(Eventually([&] { return asking->plans().size() == 1; }));
    go_on.count_down();
    EXPECT_TRUE(Eventually([&] { return asking->plans().size() == 2 && asking->iterations > 2; }));

    const v1::Job running = serving.GetWithPlan(key, v1::JOB_VIEW_BASIC).value();
    EXPECT_EQ(running.uncertified_plan().edges(0).predecessor(), "second");
    EXPECT_EQ(running.progress().plan_revision(), 2);
    EXPECT_FALSE(serving.Get(key, v1::JOB_VIEW_FULL)->has_uncertified_plan());
    EXPECT_TRUE(absl::IsNotFound(store->GetCheckpoint({key.name, "other"}).status()));

    ASSERT_TRUE(store->Cancel(key).ok());
    EXPECT_EQ(asking->AwaitEnding(), "STATE_CANCELLED");
    EXPECT_THAT(asking->plans(), ElementsAre("first", "second"));
    EXPECT_THAT(plain->plans(), IsEmpty());
    EXPECT_FALSE(serving.GetWithPlan(key, v1::JOB_VIEW_RESULT)->has_uncertified_plan());
  }

  Tally tally;
  TestDatabase location;
  std::unique_ptr<JobStore> store = OpenStore();
};

class JobSystemTest : public JobSystemFixture, public ::testing::WithParamInterface<Backend> {
 protected:
  JobSystemTest() : JobSystemFixture(GetParam()) {}
};

INSTANTIATE_TEST_SUITE_P(Sqlite, JobSystemTest, ::testing::Values(Backend::kSqlite));
INSTANTIATE_TEST_SUITE_P(Postgres, JobSystemTest, ::testing::Values(Backend::kPostgres));

TEST_P(JobSystemTest, AsManyJobsRunAtOnceAsThereAreWorkers) {
  JobSystem system(*store, SearchUntilStopped, {.workers = 3}, tally);
  const std::vector<JobKey> keys = {Create(), Create(), Create(), Create()};
  for (int i = 0; i < 3; ++i) AwaitProgress(system, keys[i]);
  EXPECT_EQ(Get(keys[3]).state(), v1::Job::STATE_QUEUED);
  ASSERT_TRUE(store->Cancel(keys[0]).ok());
  AwaitProgress(system, keys[3]);
}

TEST_P(JobSystemTest, EveryJobOfABurstRunsOnceAndItsWatcherSeesItEnd) {
  std::atomic<int> runs = 0;
  const auto count = [&](const ClaimedJob& job, const TaskControl& control) {
    ++runs;
    return EchoCheckpoint(job, control);
  };
  JobSystem system(*store, count, {.workers = 4}, tally);
  std::vector<std::shared_ptr<RecordingWatcher>> watchers(50);
  for (auto& watcher : watchers) watcher = Watch(system, Create());
  for (auto& watcher : watchers) EXPECT_EQ(watcher->AwaitEnding(), "STATE_SUCCEEDED");
  EXPECT_EQ(runs, 50);
}

TEST_P(JobSystemTest, ACancelKeepsTheResultAndADeletionEndsTheWatch) {
  JobSystem system(*store, SearchUntilStopped, {.workers = 2}, tally);
  const JobKey cancelled = Create();
  const JobKey deleted = Create();
  const auto first = AwaitProgress(system, cancelled);
  const auto second = AwaitProgress(system, deleted);
  ASSERT_TRUE(store->Cancel(cancelled).ok() && store->Delete(deleted).ok());
  EXPECT_EQ(first->AwaitEnding(), "STATE_CANCELLED");
  EXPECT_EQ(PlanOf(cancelled), "final");
  EXPECT_EQ(second->AwaitEnding(), "JOB_NOT_FOUND");
  EXPECT_TRUE(Eventually([&] { return tally.attempts_ended == 2; }));
  EXPECT_EQ(tally.leases_lost, 0);
}

TEST_P(JobSystemTest, OnlyThoseWhoAskGetEachPlanOnce) {
  std::latch go_on(1);
  JobSystem system(*store, ImproveOnce(go_on), {}, tally);
  ExpectEachPlanOnce(system, go_on);
}

TEST_P(JobSystemTest, APlanSavedWithoutARevisionIsNotShown) {
  const JobKey key = Create();
  ASSERT_TRUE(store->Renew(store->Claim(true).value()->lease, {.plan = PlanNamed("old")}).ok());
  JobSystem system(*store, EchoCheckpoint, {.workers = 0}, tally);
  EXPECT_FALSE(system.GetWithPlan(key, v1::JOB_VIEW_BASIC)->has_uncertified_plan());
}

TEST_P(JobSystemTest, ASearchThatThrowsFailsItsJobAndNoOther) {
  const JobKey doomed = Create();
  const auto run = [&](const ClaimedJob& job, const TaskControl& control) {
    if (job.lease.job == doomed.name) throw std::bad_alloc();
    return EchoCheckpoint(job, control);
  };
  const JobSystem system(*store, run, {}, tally);
  EXPECT_EQ(PlanOf(Create()), "none");
  EXPECT_THAT(Get(doomed).failure(), HasSubstr("bad_alloc"));
}

TEST_P(JobSystemTest, DrainingHandsOnTheVeryLastPlan) {
  const JobKey key = Create();
  {
    JobSystem leaving(*store, SearchUntilStopped, {}, tally);
    const auto watcher = AwaitProgress(leaving, key);
    leaving.Drain(std::chrono::minutes(1));
    EXPECT_EQ(watcher->AwaitEnding(), "SHUTTING_DOWN");
    EXPECT_EQ(Watch(leaving, key)->AwaitEnding(), "SHUTTING_DOWN");
    EXPECT_EQ(Get(key).state(), v1::Job::STATE_QUEUED);
  }
  const JobSystem next(*store, EchoCheckpoint, {}, tally);
  EXPECT_EQ(PlanOf(key), "final");
}

TEST_P(JobSystemTest, DrainingDoesNotWaitForASearchThatIsSlowToStop) {
  const JobKey key = Create();
  std::latch released(1);
  const auto slow = [&](const ClaimedJob& job, const TaskControl& control) {
    auto result = SearchUntilStopped(job, control);
    released.wait();
    return result;
  };
  {
    JobSystem leaving(*store, slow, {}, tally);
    AwaitProgress(leaving, key);
    leaving.Drain(Seconds(0.01));
    released.count_down();
  }
  const JobSystem next(*store, EchoCheckpoint, {}, tally);
  EXPECT_EQ(PlanOf(key), "reported");
}

TEST_P(JobSystemTest, AWatcherOfAWaitingJobGetsHeartbeatsButNotOfAnotherTenantsJob) {
  JobSystem system(*store, EchoCheckpoint, {.workers = 0, .heartbeat = Seconds(0.01)}, tally);
  const JobKey key = Create();
  const auto own = Watch(system, key);
  const auto foreign = Watch(system, {.name = key.name, .tenant = "other"});
  EXPECT_TRUE(Eventually([&] { return own->messages >= 3; }));
  EXPECT_EQ(foreign->AwaitEnding(), "JOB_NOT_FOUND");
  EXPECT_EQ(foreign->messages, 0);
}

class ReplicasTest : public JobSystemFixture {
 protected:
  ReplicasTest() : JobSystemFixture(Backend::kPostgres) {}
};

TEST_F(ReplicasTest, OneReplicaWatchesAndCancelsAJobThatAnotherRuns) {
  const auto other_store = OpenStore();
  const JobSystem running(*other_store, SearchUntilStopped, {}, tally);
  JobSystem serving(*store, EchoCheckpoint, {.workers = 0}, tally);
  const JobKey key = Create();
  const auto watcher = AwaitProgress(serving, key);
  ASSERT_TRUE(store->Cancel(key).ok());
  EXPECT_EQ(watcher->AwaitEnding(), "STATE_CANCELLED");
}

TEST_F(ReplicasTest, OneReplicaShowsThePlansThatAnotherFinds) {
  std::latch go_on(1);
  const auto other_store = OpenStore();
  const JobSystem running(*other_store, ImproveOnce(go_on), {}, tally);
  JobSystem serving(*store, EchoCheckpoint, {.workers = 0}, tally);
  ExpectEachPlanOnce(serving, go_on);
}

TEST_F(ReplicasTest, AWorkerWhoseLeaseWasTakenStopsAndItsResultIsIgnored) {
  const JobKey key = Create();
  JobSystem system(*store, SearchUntilStopped, {}, tally);
  AwaitProgress(system, key);
  // What a rescue and a claim by another replica leave behind.
  ASSERT_TRUE(location.Open()->Write("UPDATE ballast_jobs SET attempts = 2").ok());
  EXPECT_TRUE(Eventually([&] { return tally.leases_lost == 1; }));
  EXPECT_FALSE(Get(key).has_result());
}

TEST_F(ReplicasTest, AJobWhoseReplicaDiedGoesOnFromItsSavedPlan) {
  const JobKey key = Create();
  const auto dead = OpenStore({.lease = Seconds(0.05)});
  ASSERT_TRUE(dead->Renew(dead->Claim(true).value()->lease, {.plan = PlanNamed("saved")}).ok());
  const JobSystem system(*store, EchoCheckpoint, {}, tally);
  EXPECT_EQ(PlanOf(key), "saved");
}

TEST_F(ReplicasTest, AResultAndItsWatcherBothWaitOutAnOutage) {
  std::latch outage(1);
  const auto run = [&](const ClaimedJob& job, const TaskControl& control) {
    v1::Progress progress;
    progress.set_iteration_count(2);
    control.on_progress(progress);
    outage.wait();
    return EchoCheckpoint(job, control);
  };
  JobSystem system(*store, run, {.heartbeat = Seconds(0.02)}, tally);
  const JobKey key = Create();
  const auto watcher = AwaitProgress(system, key);
  PrivatePostgres::Get().Stop();
  outage.count_down();
  EXPECT_EQ(Watch(system, key)->AwaitEnding(), "STORE_UNAVAILABLE");
  EXPECT_TRUE(Eventually([&] { return tally.store_errors > 5; }));
  PrivatePostgres::Get().Start();
  EXPECT_EQ(watcher->AwaitEnding(), "STATE_SUCCEEDED");
  EXPECT_EQ(Get(key).attempt_count(), 1);
}

}  // namespace
}  // namespace ballast
