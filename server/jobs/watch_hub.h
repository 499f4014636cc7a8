#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/job_store.h"

namespace ballast {

// Follows one job. Calls come one at a time and must not block. One may still arrive after Remove.
class Watcher {
 public:
  virtual ~Watcher() = default;

  // Whether it is also to get the job with each new `uncertified_plan`.
  virtual bool WantsPlans() const { return false; }

  // The job as it stands. If it has ended, this is the last call.
  virtual void OnJob(std::shared_ptr<const v1::Job> job) = 0;

  // The last call, if the job cannot be followed to its end.
  virtual void OnError(const absl::Status& error) = 0;
};

// Tells watchers how their jobs change. Its own thread reads a changed job once for all its
// watchers, so that their number costs neither the store nor the search anything. Thread-safe, and
// no call but Close waits for I/O.
class WatchHub {
 public:
  using Reader = std::function<absl::StatusOr<v1::Job>(const JobKey&)>;
  struct Readers {
    Reader job;
    Reader job_with_plan;  // Called only when a watcher lacks the latest plan.
  };

  // Every `heartbeat`, each job is read again and sent even if it has not changed.
  WatchHub(Readers readers, Seconds heartbeat);
  ~WatchHub() { Close(); }

  // A watcher that has seen the job waits out an outage of the store. Any other is told of it.
  void Add(const JobKey& key, std::shared_ptr<Watcher> watcher,
           std::shared_ptr<const v1::Job> seen = nullptr);
  void Remove(const JobKey& key, const Watcher* watcher);

  // Says that a job, or any job, may have changed.
  void Refresh(const std::string& job);
  void RefreshAll();

  // Ends every watch, now and later, with UNAVAILABLE.
  void Close();

 private:
  // An attempt that is lost may have shown revisions that the next one uses again.
  using PlanVersion = std::pair<int, int>;  // The attempt and the revision.

  struct Subscription {
    bool LacksPlanOf(const v1::Job& job) const;

    std::shared_ptr<Watcher> watcher;
    std::shared_ptr<const v1::Job> seen;
    PlanVersion seen_plan;
  };
  using Reading = absl::StatusOr<std::shared_ptr<const v1::Job>>;

  void Run();
  void Publish(const std::set<JobKey>& keys, bool is_heartbeat);
  void Deliver(const JobKey& key, const Reading& reading, bool is_heartbeat);
  bool IsPlanAwaited(const JobKey& key, const v1::Job& job);
  void DeliverPlan(const JobKey& key);

  const Readers readers_;
  const Seconds heartbeat_;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::map<JobKey, std::vector<Subscription>> subscriptions_;
  std::set<JobKey> stale_;
  bool closed_ = false;

  std::jthread thread_;
};

}  // namespace ballast
