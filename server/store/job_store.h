#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "server/base/observer.h"
#include "server/base/seconds.h"
#include "server/store/database.h"
#include "server/store/labels.h"

namespace ballast {

// A job as a caller may refer to it. To any other tenant, it does not exist.
struct JobKey {
  std::string name;  // "jobs/...".
  std::string tenant;

  // NOLINTNEXTLINE(modernize-use-nullptr): a false alarm on the generated comparison with 0.
  friend auto operator<=>(const JobKey&, const JobKey&) = default;
};

// Whether `name` has the form of a job's name, which makes it safe to store, log and quote.
bool IsJobName(absl::string_view name);

struct NewJob {
  std::string tenant;
  std::string request_id;  // Optional.
  v1::Problem problem;
  v1::SolveOptions options;
  int priority = 0;
  Labels labels;
  std::optional<Seconds> answer_within;  // Counted from now, waiting included.
};

// The right to work on a job. It ends for good when the job is queued again, ends or is deleted.
struct Lease {
  std::string job;
  int attempt = 0;

  friend bool operator==(const Lease&, const Lease&) = default;
};

// How far a job has got.
struct Checkpoint {
  v1::Progress progress;
  std::optional<v1::Plan> plan;  // When saving, unset keeps the plan that was saved before.
};

struct ClaimedJob {
  Lease lease;
  v1::Problem problem;
  v1::SolveOptions options;
  Checkpoint checkpoint;                 // From earlier attempts.
  std::optional<Seconds> answer_within;  // What is left of it; may be negative.
  Seconds waited{};
  bool cancel_requested = false;
  bool last_chance = false;  // Whether the job fails if this attempt is lost too.
};

// News of a change, made by any replica. It is a hint to look at the store: it can be lost.
struct JobEvent {
  enum class Kind : char {
    kQueued = 'q',
    kChanged = 'c',
    kStopRequested = 's',  // Cancelled or deleted.
    kEventsMissed = 'm',   // Of no job in particular.
  };
  Kind kind;
  std::string job;
};

// The durable queue of jobs and their results, on any Database. Replicas that share a database
// share the queue. All times are on the database's clock.
//
// Thread-safe. Calls block on I/O, so keep them out of gRPC reactions. Any call can fail with
// UNAVAILABLE, and a write that did so may yet have happened; each is safe to repeat, Create only
// with a request id.
class JobStore {
 public:
  struct Options {
    int max_queued_jobs = 1000;  // Of each tenant.
    int max_attempts = 3;        // A job fails when this many have been lost.
    Seconds lease{10};
    Seconds retention = std::chrono::days(30);
  };

  struct Counts {
    int64_t queued = 0;
    int64_t running = 0;
  };

  // Creates or upgrades the schema. `observer` must outlive the store.
  static absl::StatusOr<std::unique_ptr<JobStore>> Open(std::unique_ptr<Database> database,
                                                        const Options& options, Observer& observer);

  const Options& options() const { return options_; }

  // Replaces the function that hears events; null removes it. It must not call the store.
  void Listen(std::function<void(const JobEvent&)> listener);

  // What callers do. The rules are those of the calls in scheduler_service.proto, but labels
  // must have been checked, and a page size must be positive.

  absl::StatusOr<v1::Job> Create(const NewJob& job);
  absl::StatusOr<v1::Job> Get(const JobKey& key, v1::JobView view);
  absl::StatusOr<Checkpoint> GetCheckpoint(const JobKey& key);
  absl::StatusOr<v1::ListJobsResponse> List(const std::string& tenant,
                                            const v1::ListJobsRequest& request);
  absl::Status Cancel(const JobKey& key);
  absl::Status Delete(const JobKey& key);

  // What workers do. A write under a lease that has ended changes nothing, and fails with ABORTED,
  // or with NOT_FOUND if the job was deleted.

  // Starts an attempt at the job whose turn it is, of those that this release can read whole. The
  // turn goes to the tenant with the fewest running jobs, then to the one served longest ago.
  absl::StatusOr<std::optional<ClaimedJob>> Claim(bool accept_last_chance);

  // Extends the lease, even if it has lapsed. Returns whether the job has been asked to stop.
  absl::StatusOr<bool> Renew(const Lease& lease, const Checkpoint& checkpoint);

  // Queues the job again, in its old place. The attempt does not count as lost.
  absl::Status HandBack(const Lease& lease, const Checkpoint& checkpoint);

  absl::Status Finish(const Lease& lease, const v1::Progress& progress, const v1::Result& result);
  absl::Status Fail(const Lease& lease, const std::string& reason);

  // Upkeep, which every replica does.

  // Queues again the jobs whose leases have lapsed, or fails those that have no attempt left.
  absl::Status RescueAbandoned();

  // Deletes a batch of the jobs that are past their retention, however full the disk is.
  absl::Status DeleteExpired();

  absl::StatusOr<Counts> Count();

 private:
  JobStore(std::unique_ptr<Database> database, const Options& options, Observer& observer);

  // The database's calls. They report its errors to the observer, and keep the details, such as
  // hosts and paths, from the caller.
  absl::StatusOr<Rows> Read(const std::string& sql, const Parameters& parameters = {});
  absl::StatusOr<Rows> Write(const std::string& sql, const Parameters& parameters = {});
  absl::Status Transact(Database::Work work);
  absl::Status Reported(absl::Status status);

  void Announce(JobEvent::Kind kind, const std::string& job);
  absl::StatusOr<v1::Job> Repeat(const NewJob& job, const std::string& name);

  const std::unique_ptr<Database> database_;
  const Options options_;
  Observer& observer_;
};

}  // namespace ballast
