#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <utility>

#include "server/store/job_store.h"
#include "tests/server/support/test_databases.h"

namespace ballast {

using State = v1::Job::State;

inline constexpr State kQueued = v1::Job::STATE_QUEUED;
inline constexpr State kRunning = v1::Job::STATE_RUNNING;
inline constexpr State kSucceeded = v1::Job::STATE_SUCCEEDED;
inline constexpr State kFailed = v1::Job::STATE_FAILED;
inline constexpr State kCancelled = v1::Job::STATE_CANCELLED;

inline constexpr Seconds kAlreadyOver{-1};

inline NewJob JobNamed(const std::string& name) {
  NewJob job = {.tenant = "acme"};
  job.problem.set_name(name);
  return job;
}

// An empty store on the database that the parameter names.
class JobStoreFixture : public ::testing::TestWithParam<Backend> {
 protected:
  JobStoreFixture() { Reopen({}); }

  void Reopen(const JobStore::Options& options) {
    store.reset();
    std::unique_ptr<Database> opened = location.Open();
    database = opened.get();
    store = JobStore::Open(std::move(opened), options, observer).value();
  }

  JobKey Create(const NewJob& job = JobNamed("job")) const {
    return {.name = store->Create(job).value().name(), .tenant = job.tenant};
  }
  v1::Job Get(const JobKey& key) const { return store->Get(key, v1::JOB_VIEW_FULL).value(); }
  ClaimedJob Claim() const { return store->Claim(true).value().value(); }
  void Rescue() const { ASSERT_TRUE(store->RescueAbandoned().ok()); }

  absl::StatusOr<v1::ListJobsResponse> List(const std::string& tenant, int page_size,
                                            const std::string& page_token = "",
                                            v1::ListJobsRequest filters = {}) const {
    filters.set_page_size(page_size);
    filters.set_page_token(page_token);
    return store->List(tenant, filters);
  }

  Observer observer;
  TestDatabase location{GetParam()};
  Database* database = nullptr;
  std::unique_ptr<JobStore> store;
};

}  // namespace ballast
