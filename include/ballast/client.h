// Calls a Ballast server. Link `Ballast::client`.
//
//   absl::StatusOr<Client> client = Client::Connect({.address = "localhost:50051"});
//   absl::StatusOr<v1::Job> job = client->CreateJob(request);
//   job = client->WatchJob(job->name());  // Returns with the result.
//
// Each method is the RPC of the same name in ballast/v1/scheduler_service.proto.

#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "ballast/v1/scheduler_service.pb.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace ballast {

struct ClientOptions {
  // HOST:PORT, or any other gRPC target.
  std::string address = "127.0.0.1:50051";

  // Whether to use TLS. Any of the three PEM texts below implies it.
  bool tls = false;
  // The authorities to trust, in place of the system's.
  std::string ca_pem;
  // The client's certificate chain and private key, for mutual TLS.
  std::string certificate_pem;
  std::string key_pem;

  // A bearer token. It is sent without TLS only to a loopback address.
  std::string token;

  // How long a call is retried while the server is unavailable.
  absl::Duration retry_time = absl::Seconds(10);
  // How long a watch tries to reconnect after each loss of the server.
  absl::Duration reconnect_time = absl::Minutes(10);
  // The deadline of each attempt at a call, but for Solve, WatchJob, EvaluatePlan and ConsultPlan.
  absl::Duration call_timeout = absl::Minutes(1);
};

// Ways to follow a job. The functions run on the calling thread, and any field may be left out.
struct JobObserver {
  // Receives each state of the job, the last included.
  std::function<void(const v1::Job&)> on_update;
  // Told when a watch has lost the server and begins to reconnect.
  std::function<void(const absl::Status&)> on_disconnect;
  // If set, the call asks for plans, and this receives each `Job.uncertified_plan`.
  std::function<void(const v1::Plan&)> on_plan;
};

// Thread-safe, and cheap to copy: copies share one connection. Every call blocks.
class Client {
 public:
  // Checks the options; the connection itself is made by the first call.
  static absl::StatusOr<Client> Connect(const ClientOptions& options);

  // Uses a channel made elsewhere, so the TLS options are ignored and `address` only names it. The
  // token is sent whether or not that channel is secure.
  explicit Client(std::shared_ptr<grpc::Channel> channel, ClientOptions options = {});

  // Returns the ended job. A request on `stop` ends the search, and the best plan so far is still
  // returned. It does not reconnect: use CreateJob for a job that must outlive the connection.
  absl::StatusOr<v1::Job> Solve(const v1::SolveRequest& request, const JobObserver& observer = {},
                                const std::stop_token& stop = {}) const;

  // Draws a `request_id` if there is none, so that retries create one job.
  absl::StatusOr<v1::Job> CreateJob(v1::CreateJobRequest request) const;

  // Returns the ended job, reconnecting through restarts of the server. A request on `stop` returns
  // CANCELLED and leaves the job running.
  absl::StatusOr<v1::Job> WatchJob(const std::string& name, const JobObserver& observer = {},
                                   const std::stop_token& stop = {}) const;

  absl::StatusOr<v1::Job> GetJob(const std::string& name,
                                 v1::JobView view = v1::JOB_VIEW_RESULT) const;
  absl::StatusOr<v1::Job> GetJob(const v1::GetJobRequest& request) const;
  absl::StatusOr<v1::ListJobsResponse> ListJobs(const v1::ListJobsRequest& request = {}) const;
  absl::StatusOr<v1::Job> CancelJob(const std::string& name) const;

  // NOT_FOUND can also mean that an attempt succeeded but its answer was lost.
  absl::Status DeleteJob(const std::string& name) const;

  absl::StatusOr<v1::EvaluatePlanResponse> EvaluatePlan(
      const v1::EvaluatePlanRequest& request) const;
  absl::StatusOr<v1::ConsultPlanResponse> ConsultPlan(const v1::ConsultPlanRequest& request) const;
  absl::StatusOr<v1::ValidateProblemResponse> ValidateProblem(
      const v1::ValidateProblemRequest& request) const;
  absl::StatusOr<v1::ImportProblemResponse> ImportProblem(
      const v1::ImportProblemRequest& request) const;
  absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request) const;
  absl::StatusOr<v1::CompareResultsResponse> CompareResults(
      const v1::CompareResultsRequest& request) const;
  absl::StatusOr<v1::RenderReportResponse> RenderReport(
      const v1::RenderReportRequest& request) const;

 private:
  class Connection;
  std::shared_ptr<const Connection> connection_;
};

}  // namespace ballast
