#pragma once

#include <optional>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/api/consultation.h"
#include "core/api/task.h"
#include "server/base/shares.h"
#include "server/jobs/job_system.h"

namespace ballast {

// What a handler knows of a call besides its request.
struct Caller {
  // How long work may take from now, if the answer is to arrive before the deadline.
  std::optional<Seconds> TimeToAnswer() const;

  Tenant tenant;
  std::optional<Seconds> timeout;  // From the call's arrival.
  Stopwatch since_arrival;
  std::stop_token hung_up;
};

// What each call of SchedulerService means, apart from how it travels. Thread-safe. They block.
class Handlers {
 public:
  Handlers(JobSystem& jobs, const Limits& limits, std::optional<Seconds> max_evaluation_time)
      : jobs_(jobs), limits_(limits), max_evaluation_time_(max_evaluation_time) {}

  // The first step of each stream: the job that it is to follow.
  absl::StatusOr<v1::Job> StartSolve(const Caller& caller, v1::SolveRequest& request);
  static absl::StatusOr<JobKey> KeyOf(const Caller& caller, const std::string& name);

  // The two steps of ConsultPlan. Only the first can tell what the second will cost.
  absl::StatusOr<Consultation> StartConsultation(const Caller& caller,
                                                 const v1::ConsultPlanRequest& request) const;
  absl::StatusOr<v1::ConsultPlanResponse> Consult(const Caller& caller,
                                                  const Consultation& consultation) const;

  // A handler may change its request.
  absl::StatusOr<v1::Job> Handle(const Caller& caller, v1::CreateJobRequest& request);
  absl::StatusOr<v1::Job> Handle(const Caller& caller, const v1::GetJobRequest& request);
  absl::StatusOr<v1::ListJobsResponse> Handle(const Caller& caller, v1::ListJobsRequest& request);
  absl::StatusOr<v1::Job> Handle(const Caller& caller, const v1::CancelJobRequest& request);
  absl::StatusOr<google::protobuf::Empty> Handle(const Caller& caller,
                                                 const v1::DeleteJobRequest& request);
  absl::StatusOr<v1::EvaluatePlanResponse> Handle(const Caller& caller,
                                                  const v1::EvaluatePlanRequest& request) const;
  absl::StatusOr<v1::ValidateProblemResponse> Handle(
      const Caller& caller, const v1::ValidateProblemRequest& request) const;
  absl::StatusOr<v1::ImportProblemResponse> Handle(const Caller& caller,
                                                   const v1::ImportProblemRequest& request) const;
  absl::StatusOr<v1::ExportPlanResponse> Handle(const Caller& caller,
                                                const v1::ExportPlanRequest& request) const;
  static absl::StatusOr<v1::CompareResultsResponse> Handle(
      const Caller& caller, const v1::CompareResultsRequest& request);
  absl::StatusOr<v1::RenderReportResponse> Handle(const Caller& caller,
                                                  const v1::RenderReportRequest& request) const;

 private:
  TaskControl EvaluationControl(const Caller& caller) const;

  JobSystem& jobs_;
  const Limits limits_;
  const std::optional<Seconds> max_evaluation_time_;
};

}  // namespace ballast
