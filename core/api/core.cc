#include "ballast/core.h"

#include "core/api/consultation.h"
#include "core/api/import.h"
#include "core/api/reporting.h"
#include "core/api/task.h"
#include "core/api/validation.h"
#include "core/base/status_macros.h"
#include "core/formats/planning/planning_file.h"

namespace ballast {

absl::StatusOr<v1::Result> Solve(const v1::Problem& problem, const v1::SolveOptions& options,
                                 const SearchObserver& observer, const std::stop_token& stop) {
  BALLAST_ASSIGN_OR_RETURN(const Task task, Task::ForSolving(problem, options));
  return task.Run(
      {.cancel = stop, .on_progress = observer.on_progress, .on_plan = observer.on_plan});
}

absl::StatusOr<v1::Result> EvaluatePlan(const v1::Problem& problem, const v1::Plan& plan,
                                        const v1::SolveOptions& options) {
  BALLAST_ASSIGN_OR_RETURN(const Task task, Task::ForEvaluating(problem, plan, options));
  return task.Run();
}

absl::StatusOr<v1::ConsultPlanResponse> ConsultPlan(const v1::ConsultPlanRequest& request,
                                                    const std::stop_token& stop) {
  BALLAST_ASSIGN_OR_RETURN(const Consultation consultation,
                           Consultation::Of(request, Limits(), {.cancel = stop}));
  return consultation.Run({.cancel = stop});
}

v1::ValidateProblemResponse ValidateProblem(const v1::Problem& problem) {
  return ValidateProblem(problem, Limits());
}

absl::StatusOr<v1::ImportProblemResponse> ImportProblem(const v1::ImportProblemRequest& request) {
  return ImportProblem(request, Limits());
}

absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request) {
  return ExportPlan(request, Limits());
}

absl::StatusOr<v1::RenderReportResponse> RenderReport(const v1::RenderReportRequest& request) {
  return RenderReport(request, Limits());
}

}  // namespace ballast
