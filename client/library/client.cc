#include "ballast/client.h"

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/random/random.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "ballast/errors.h"
#include "ballast/v1/scheduler_service.grpc.pb.h"
#include "client/library/backoff.h"
#include "client/library/channel.h"
#include "google/protobuf/any.pb.h"
#include "google/protobuf/unknown_field_set.h"

namespace ballast {
namespace {

using Stub = v1::SchedulerService::Stub;

template <typename Request, typename Response>
using UnaryMethod = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

std::string NewRequestId() {
  absl::BitGen random;
  return absl::StrFormat("%016x%016x", absl::Uniform<uint64_t>(random),
                         absl::Uniform<uint64_t>(random));
}

template <typename Request>
Request RequestFor(const std::string& name) {
  Request request;
  request.set_name(name);
  return request;
}

// The service's own errors have details, and those of gRPC or of a proxy have none.
bool CameFromService(const grpc::Status& status) { return !status.error_details().empty(); }

// The details are a google.rpc.Status. Its generated code is not linked, since a program may have
// its own.
std::vector<v1::Finding> FindingsIn(const std::string& details) {
  constexpr int kDetailsField = 3;
  google::protobuf::UnknownFieldSet fields;
  std::vector<v1::Finding> findings;
  if (!fields.ParseFromString(details)) return findings;
  for (int k = 0; k < fields.field_count(); ++k) {
    const google::protobuf::UnknownField& field = fields.field(k);
    google::protobuf::Any detail;
    v1::Finding finding;
    if (field.number() == kDetailsField && field.type() == field.TYPE_LENGTH_DELIMITED &&
        detail.ParseFromString(field.length_delimited()) && detail.UnpackTo(&finding)) {
      findings.push_back(std::move(finding));
    }
  }
  return findings;
}

void Notify(const JobObserver& observer, const v1::Job& job) {
  if (observer.on_update) observer.on_update(job);
  if (observer.on_plan && job.has_uncertified_plan()) observer.on_plan(job.uncertified_plan());
}

}  // namespace

// What all calls share: the token, retries and the translation of errors.
class Client::Connection {
 public:
  Connection(std::shared_ptr<grpc::Channel> channel, ClientOptions options)
      : channel_(std::move(channel)),
        stub_(v1::SchedulerService::NewStub(channel_)),
        options_(std::move(options)) {}

  grpc::Channel& channel() const { return *channel_; }
  const ClientOptions& options() const { return options_; }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(UnaryMethod<Request, Response> method, const Request& request,
                                std::optional<absl::Duration> timeout = std::nullopt) const {
    for (Backoff backoff(options_.retry_time);;) {
      grpc::ClientContext context;
      Authorize(context);
      context.set_deadline(
          absl::ToChronoTime(absl::Now() + timeout.value_or(options_.call_timeout)));
      Response response;
      const absl::Status status = Translate((*stub_.*method)(&context, request, &response));
      if (status.ok()) return response;
      if (!absl::IsUnavailable(status) || !backoff.Pause(*channel_)) return status;
    }
  }

  // One attempt at a stream of a job's states. Returns the job once it has ended.
  template <typename Request, typename Response, typename OnJob>
  absl::StatusOr<v1::Job> Follow(std::unique_ptr<grpc::ClientReader<Response>> (Stub::*method)(
                                     grpc::ClientContext*, const Request&),
                                 const Request& request, const OnJob& on_job,
                                 const std::stop_token& hang_up = {}) const {
    grpc::ClientContext context;
    Authorize(context);
    const std::stop_callback on_hang_up(hang_up, [&context] { context.TryCancel(); });
    const auto stream = (*stub_.*method)(&context, request);
    v1::Job job;
    for (Response response; stream->Read(&response);) {
      job = std::move(*response.mutable_job());
      on_job(job);
    }
    const grpc::Status status = stream->Finish();
    if (job.has_end_time()) return job;
    // A server that shuts down may close its streams with OK or CANCELLED.
    if (status.ok() || status.error_code() == grpc::CANCELLED) {
      return Translate({grpc::UNAVAILABLE, "the stream ended before the job"});
    }
    // A stream may also be cut by a proxy, or by the server's gRPC for want of memory.
    if (!job.name().empty() && !CameFromService(status)) {
      return Translate({grpc::UNAVAILABLE, status.error_message()});
    }
    return Translate(status);
  }

 private:
  void Authorize(grpc::ClientContext& context) const {
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
  }

  absl::Status Translate(const grpc::Status& status) const {
    // nginx resets a call when the server behind it dies, which gRPC reports as INTERNAL.
    const bool was_reset = status.error_code() == grpc::INTERNAL && !CameFromService(status);
    if (status.error_code() == grpc::UNAVAILABLE || was_reset) {
      return absl::UnavailableError(absl::StrCat("the server at ", options_.address,
                                                 " is unavailable: ", status.error_message()));
    }
    return WithErrors({static_cast<absl::StatusCode>(status.error_code()), status.error_message()},
                      FindingsIn(status.error_details()));
  }

  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
  ClientOptions options_;
};

absl::StatusOr<Client> Client::Connect(const ClientOptions& options) {
  absl::StatusOr<std::shared_ptr<grpc::Channel>> channel = OpenChannel(options);
  if (!channel.ok()) return channel.status();
  return Client(*std::move(channel), options);
}

Client::Client(std::shared_ptr<grpc::Channel> channel, ClientOptions options)
    : connection_(std::make_shared<Connection>(std::move(channel), std::move(options))) {}

absl::StatusOr<v1::Job> Client::Solve(const v1::SolveRequest& request, const JobObserver& observer,
                                      const std::stop_token& stop) const {
  if (observer.on_plan && !request.include_plans()) {
    v1::SolveRequest with_plans = request;
    with_plans.set_include_plans(true);
    return Solve(with_plans, observer, stop);
  }
  // Set by the first message, which names the job. An earlier stop request takes effect then.
  std::optional<std::stop_callback<std::function<void()>>> on_stop;
  const auto on_job = [&](const v1::Job& job) {
    if (!on_stop) {
      // Whatever makes CancelJob fail also ends the stream, which reports it.
      on_stop.emplace(stop, [this, name = job.name()] { CancelJob(name).IgnoreError(); });
    }
    Notify(observer, job);
  };
  for (Backoff backoff(connection_->options().retry_time);;) {
    absl::StatusOr<v1::Job> job = connection_->Follow(&Stub::Solve, request, on_job);
    const bool accepted = on_stop.has_value();
    if (accepted || !absl::IsUnavailable(job.status()) ||
        !backoff.Pause(connection_->channel(), stop)) {
      return job;
    }
  }
}

absl::StatusOr<v1::Job> Client::WatchJob(const std::string& name, const JobObserver& observer,
                                         const std::stop_token& stop) const {
  auto request = RequestFor<v1::WatchJobRequest>(name);
  request.set_include_plans(observer.on_plan != nullptr);
  Backoff backoff(connection_->options().retry_time);
  while (true) {
    bool heard = false;
    const auto on_job = [&](const v1::Job& job) {
      heard = true;
      Notify(observer, job);
    };
    absl::StatusOr<v1::Job> job = connection_->Follow(&Stub::WatchJob, request, on_job, stop);
    if (!absl::IsUnavailable(job.status())) return job;
    if (heard && !stop.stop_requested()) {
      backoff = Backoff(connection_->options().reconnect_time);
      if (observer.on_disconnect) observer.on_disconnect(job.status());
    }
    if (!backoff.Pause(connection_->channel(), stop)) {
      return stop.stop_requested() ? absl::CancelledError("the watch was stopped") : job.status();
    }
  }
}

absl::StatusOr<v1::Job> Client::CreateJob(v1::CreateJobRequest request) const {
  if (request.request_id().empty()) request.set_request_id(NewRequestId());
  return connection_->Call(&Stub::CreateJob, request);
}

absl::StatusOr<v1::Job> Client::GetJob(const std::string& name, v1::JobView view) const {
  auto request = RequestFor<v1::GetJobRequest>(name);
  request.set_view(view);
  return GetJob(request);
}

absl::StatusOr<v1::Job> Client::GetJob(const v1::GetJobRequest& request) const {
  return connection_->Call(&Stub::GetJob, request);
}

absl::StatusOr<v1::ListJobsResponse> Client::ListJobs(const v1::ListJobsRequest& request) const {
  return connection_->Call(&Stub::ListJobs, request);
}

absl::StatusOr<v1::Job> Client::CancelJob(const std::string& name) const {
  return connection_->Call(&Stub::CancelJob, RequestFor<v1::CancelJobRequest>(name));
}

absl::Status Client::DeleteJob(const std::string& name) const {
  return connection_->Call(&Stub::DeleteJob, RequestFor<v1::DeleteJobRequest>(name)).status();
}

absl::StatusOr<v1::EvaluatePlanResponse> Client::EvaluatePlan(
    const v1::EvaluatePlanRequest& request) const {
  return connection_->Call(&Stub::EvaluatePlan, request, absl::InfiniteDuration());
}

absl::StatusOr<v1::ConsultPlanResponse> Client::ConsultPlan(
    const v1::ConsultPlanRequest& request) const {
  return connection_->Call(&Stub::ConsultPlan, request, absl::InfiniteDuration());
}

absl::StatusOr<v1::ValidateProblemResponse> Client::ValidateProblem(
    const v1::ValidateProblemRequest& request) const {
  return connection_->Call(&Stub::ValidateProblem, request);
}

absl::StatusOr<v1::ImportProblemResponse> Client::ImportProblem(
    const v1::ImportProblemRequest& request) const {
  return connection_->Call(&Stub::ImportProblem, request);
}

absl::StatusOr<v1::ExportPlanResponse> Client::ExportPlan(
    const v1::ExportPlanRequest& request) const {
  return connection_->Call(&Stub::ExportPlan, request);
}

absl::StatusOr<v1::CompareResultsResponse> Client::CompareResults(
    const v1::CompareResultsRequest& request) const {
  return connection_->Call(&Stub::CompareResults, request);
}

absl::StatusOr<v1::RenderReportResponse> Client::RenderReport(
    const v1::RenderReportRequest& request) const {
  return connection_->Call(&Stub::RenderReport, request);
}

}  // namespace ballast
