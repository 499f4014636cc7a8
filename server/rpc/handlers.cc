#include "server/rpc/handlers.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "ballast/core.h"
#include "core/api/import.h"
#include "core/api/reporting.h"
#include "core/findings/errors.h"
#include "core/formats/planning/planning_file.h"

namespace ballast {
namespace {

constexpr int kDefaultPageSize = 50;
constexpr int kMaxPageSize = 1000;
constexpr size_t kMaxRequestIdLength = 128;

absl::Status Require(bool present, const char* field) {
  return present ? absl::OkStatus() : BadField(field, "is required");
}

absl::Status CheckRequestId(const std::string& id) {
  if (id.size() <= kMaxRequestIdLength && std::ranges::all_of(id, absl::ascii_isprint)) {
    return absl::OkStatus();
  }
  return BadField("request_id", absl::StrCat("must be at most ", kMaxRequestIdLength,
                                             " printable ASCII characters"));
}

}  // namespace

std::optional<Seconds> Caller::TimeToAnswer() const {
  if (!timeout) return std::nullopt;
  const Seconds for_delivery = std::clamp(*timeout / 10, Seconds(0.05), Seconds(2));
  return std::max(*timeout - for_delivery - since_arrival.Elapsed(), Seconds(0.001));
}

absl::StatusOr<v1::Job> Handlers::StartSolve(const Caller& caller, v1::SolveRequest& request) {
  BALLAST_RETURN_IF_ERROR(Require(request.has_problem(), "problem"));
  BALLAST_RETURN_IF_ERROR(CheckLabels(request.labels(), "labels"));
  BALLAST_RETURN_IF_ERROR(Task::ForSolving(request.problem(), request.options(), limits_).status());
  return jobs_.store().Create({.tenant = caller.tenant.name,
                               .problem = std::move(*request.mutable_problem()),
                               .options = std::move(*request.mutable_options()),
                               .priority = request.priority(),
                               .labels = request.labels(),
                               .answer_within = caller.TimeToAnswer()});
}

absl::StatusOr<JobKey> Handlers::KeyOf(const Caller& caller, const std::string& name) {
  if (!IsJobName(name)) {
    return BadField("name",
                    "must be \"jobs/\" followed by the job's id, as the server returned it");
  }
  return JobKey{.name = name, .tenant = caller.tenant.name};
}

absl::StatusOr<Consultation> Handlers::StartConsultation(
    const Caller& caller, const v1::ConsultPlanRequest& request) const {
  BALLAST_RETURN_IF_ERROR(Require(request.has_problem(), "problem"));
  BALLAST_RETURN_IF_ERROR(Require(request.has_plan(), "plan"));
  return Consultation::Of(request, limits_, EvaluationControl(caller));
}

absl::StatusOr<v1::ConsultPlanResponse> Handlers::Consult(const Caller& caller,
                                                          const Consultation& consultation) const {
  return consultation.Run(EvaluationControl(caller));
}

absl::StatusOr<v1::Job> Handlers::Handle(const Caller& caller, v1::CreateJobRequest& request) {
  v1::Job& job = *request.mutable_job();
  BALLAST_RETURN_IF_ERROR(Require(job.has_problem(), "job.problem"));
  BALLAST_RETURN_IF_ERROR(CheckRequestId(request.request_id()));
  BALLAST_RETURN_IF_ERROR(CheckLabels(job.labels(), "job.labels"));
  BALLAST_RETURN_IF_ERROR(Task::ForSolving(job.problem(), job.options(), limits_).status());
  return jobs_.store().Create({.tenant = caller.tenant.name,
                               .request_id = request.request_id(),
                               .problem = std::move(*job.mutable_problem()),
                               .options = std::move(*job.mutable_options()),
                               .priority = job.priority(),
                               .labels = job.labels()});
}

absl::StatusOr<v1::Job> Handlers::Handle(const Caller& caller, const v1::GetJobRequest& request) {
  BALLAST_ASSIGN_OR_RETURN(const JobKey key, KeyOf(caller, request.name()));
  if (!v1::JobView_IsValid(request.view())) {
    return BadField("view", absl::StrCat(request.view(), " is not a JobView"));
  }
  return request.include_uncertified_plan() ? jobs_.GetWithPlan(key, request.view())
                                            : jobs_.Get(key, request.view());
}

absl::StatusOr<v1::ListJobsResponse> Handlers::Handle(const Caller& caller,
                                                      v1::ListJobsRequest& request) {
  if (request.page_size() < 0) return BadField("page_size", "must not be negative");
  BALLAST_RETURN_IF_ERROR(CheckLabels(request.labels(), "labels"));
  request.set_page_size(request.page_size() == 0 ? kDefaultPageSize
                                                 : std::min(request.page_size(), kMaxPageSize));
  return jobs_.store().List(caller.tenant.name, request);
}

absl::StatusOr<v1::Job> Handlers::Handle(const Caller& caller,
                                         const v1::CancelJobRequest& request) {
  BALLAST_ASSIGN_OR_RETURN(const JobKey key, KeyOf(caller, request.name()));
  BALLAST_RETURN_IF_ERROR(jobs_.store().Cancel(key));
  return jobs_.Get(key, v1::JOB_VIEW_RESULT);
}

absl::StatusOr<google::protobuf::Empty> Handlers::Handle(const Caller& caller,
                                                         const v1::DeleteJobRequest& request) {
  BALLAST_ASSIGN_OR_RETURN(const JobKey key, KeyOf(caller, request.name()));
  BALLAST_RETURN_IF_ERROR(jobs_.store().Delete(key));
  return google::protobuf::Empty();
}

absl::StatusOr<v1::EvaluatePlanResponse> Handlers::Handle(
    const Caller& caller, const v1::EvaluatePlanRequest& request) const {
  BALLAST_RETURN_IF_ERROR(Require(request.has_problem(), "problem"));
  BALLAST_RETURN_IF_ERROR(Require(request.has_plan(), "plan"));
  BALLAST_ASSIGN_OR_RETURN(const Task task, Task::ForEvaluating(request.problem(), request.plan(),
                                                                request.options(), limits_));
  v1::EvaluatePlanResponse response;
  *response.mutable_result() = task.Run(EvaluationControl(caller));
  return response;
}

absl::StatusOr<v1::ValidateProblemResponse> Handlers::Handle(
    const Caller& /*caller*/, const v1::ValidateProblemRequest& request) const {
  BALLAST_RETURN_IF_ERROR(Require(request.has_problem(), "problem"));
  return ValidateProblem(request.problem(), limits_);
}

absl::StatusOr<v1::ImportProblemResponse> Handlers::Handle(
    const Caller& /*caller*/, const v1::ImportProblemRequest& request) const {
  return ImportProblem(request, limits_);
}

absl::StatusOr<v1::ExportPlanResponse> Handlers::Handle(
    const Caller& /*caller*/, const v1::ExportPlanRequest& request) const {
  return ExportPlan(request, limits_);
}

absl::StatusOr<v1::CompareResultsResponse> Handlers::Handle(
    const Caller& /*caller*/, const v1::CompareResultsRequest& request) {
  return CompareResults(request);
}

absl::StatusOr<v1::RenderReportResponse> Handlers::Handle(
    const Caller& /*caller*/, const v1::RenderReportRequest& request) const {
  BALLAST_RETURN_IF_ERROR(Require(request.has_problem(), "problem"));
  BALLAST_RETURN_IF_ERROR(Require(request.has_result(), "result"));
  return RenderReport(request, limits_);
}

TaskControl Handlers::EvaluationControl(const Caller& caller) const {
  TaskControl control = {.cancel = caller.hung_up};
  for (const std::optional<Seconds>& cap : {max_evaluation_time_, caller.TimeToAnswer()}) {
    if (cap) control.max_seconds = std::min(cap->count(), control.max_seconds.value_or(HUGE_VAL));
  }
  return control;
}

}  // namespace ballast
