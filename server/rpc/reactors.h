#pragma once

#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "server/jobs/watch_hub.h"
#include "server/rpc/error_details.h"

// The two shapes of call, as gRPC's callback API drives them. No reaction blocks.

namespace ballast {

inline grpc::Status ToGrpcStatus(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  const WireError error = ToWireError(status);
  return {static_cast<grpc::StatusCode>(status.raw_code()), error.message, error.details};
}

inline grpc::ByteBuffer Serialize(const google::protobuf::Message& message) {
  const grpc::Slice slice(message.SerializeAsString());
  return {&slice, 1};
}

// A call with one answer. It deletes itself some time after Finish.
class UnaryCall final : public grpc::ServerUnaryReactor {
 public:
  std::stop_token hung_up() const { return hung_up_.get_token(); }

 private:
  void OnCancel() override { hung_up_.request_stop(); }
  void OnDone() override { delete this; }

  std::stop_source hung_up_;
};

// Makes the messages of job streams. The watchers of a job are told one after another, so
// remembering the last message lets any number of them share one copy of a result. Thread-safe.
class JobEncoder {
 public:
  // The bytes are also those of a SolveResponse.
  grpc::ByteBuffer Encode(const std::shared_ptr<const v1::Job>& job) {
    static_assert(int{v1::SolveResponse::kJobFieldNumber} == v1::WatchJobResponse::kJobFieldNumber);
    const std::lock_guard lock(mutex_);
    if (job != last_job_.lock()) {
      // The response only borrows the job: a copy of a large result would cost more than its bytes.
      v1::WatchJobResponse response;
      response.unsafe_arena_set_allocated_job(const_cast<v1::Job*>(job.get()));
      const absl::Cleanup give_back = [&] { response.unsafe_arena_release_job(); };
      last_message_ = Serialize(response);
      last_job_ = job;
    }
    return last_message_;
  }

 private:
  std::mutex mutex_;
  std::weak_ptr<const v1::Job> last_job_;
  grpc::ByteBuffer last_message_;
};

// A call that streams a job until it ends. It keeps only the newest unsent plan and the newest
// unsent progress, so a reader that is slow, or never reads, holds up nothing and costs a fixed
// amount of memory.
class JobStream final : public grpc::ServerWriteReactor<grpc::ByteBuffer>, public Watcher {
 public:
  using DoneCallback = std::function<void(const absl::Status&)>;

  // The stream keeps itself alive until gRPC is done with it.
  static std::shared_ptr<JobStream> Create(JobEncoder& encoder, DoneCallback on_done) {
    auto stream = std::make_shared<JobStream>(encoder);
    stream->self_ = stream;
    stream->WhenDone(std::move(on_done));
    return stream;
  }

  explicit JobStream(JobEncoder& encoder) : encoder_(encoder) {}

  // Calls `callback` once the call is over, or now if it already is. The status is CANCELLED if the
  // caller hung up before the job's end.
  void WhenDone(DoneCallback callback) {
    std::unique_lock lock(mutex_);
    if (self_) return on_done_.push_back(std::move(callback));
    lock.unlock();
    callback(*ending_);
  }

  // Call it before the stream follows a job.
  void SetWantsPlans(bool wants_plans) { wants_plans_ = wants_plans; }
  bool WantsPlans() const override { return wants_plans_; }

  void OnJob(std::shared_ptr<const v1::Job> job) override {
    grpc::ByteBuffer message = encoder_.Encode(job);
    std::unique_lock lock(mutex_);
    if (ending_) return;
    if (job->has_end_time()) {
      ending_ = absl::OkStatus();
      unsent_plan_.Clear();
    }
    unsent_.Clear();
    (job->has_uncertified_plan() ? unsent_plan_ : unsent_).Swap(&message);
    Advance(std::move(lock));
  }

  void OnError(const absl::Status& error) override {
    std::unique_lock lock(mutex_);
    if (ending_) return;
    ending_ = error;
    Advance(std::move(lock));
  }

 private:
  void OnCancel() override { OnError(absl::CancelledError()); }

  void OnWriteDone(bool ok) override {
    message_.Clear();
    std::unique_lock lock(mutex_);
    busy_ = false;
    if (!ok) {
      unsent_plan_.Clear();
      unsent_.Clear();
      if (!ending_) ending_ = absl::CancelledError();
    }
    Advance(std::move(lock));
  }

  void OnDone() override {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<JobStream> self = std::move(self_);
    const std::vector<DoneCallback> callbacks = std::move(on_done_);
    lock.unlock();
    for (const DoneCallback& callback : callbacks) callback(*ending_);
  }

  // Starts the next operation, unless one is under way: gRPC allows only one at a time.
  void Advance(std::unique_lock<std::mutex> lock) {
    grpc::ByteBuffer& next = unsent_plan_.Valid() ? unsent_plan_ : unsent_;
    if (busy_ || (!next.Valid() && !ending_)) return;
    busy_ = true;
    message_.Swap(&next);
    lock.unlock();  // gRPC may run a reaction before these calls return.
    if (!message_.Valid()) return Finish(ToGrpcStatus(*ending_));
    StartWrite(&message_);
  }

  JobEncoder& encoder_;
  bool wants_plans_ = false;
  grpc::ByteBuffer message_;  // Belongs to the operation under way; empty if there is none.

  std::mutex mutex_;
  bool busy_ = false;
  grpc::ByteBuffer unsent_plan_;  // Older than `unsent_`.
  grpc::ByteBuffer unsent_;
  std::optional<absl::Status> ending_;  // Set once.
  std::vector<DoneCallback> on_done_;
  std::shared_ptr<JobStream> self_;
};

}  // namespace ballast
