// Solves problems inside the calling program, with no server. Link `Ballast::core`.
//
//   absl::StatusOr<v1::Result> result = ballast::Solve(problem);
//
// Each function does the work of the RPC of the same name in ballast/v1/scheduler_service.proto,
// within the server's default limits on size. It blocks, and any number may run at once. Bad input
// fails with INVALID_ARGUMENT, naming the field or line and the cause: see ballast/errors.h.

#pragma once

#include <functional>
#include <stop_token>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"

namespace ballast {

// Ways to follow a search. Any field may be left out.
struct SearchObserver {
  // Called at the first plan, at each change of phase, and about ten times a second. Calls come
  // from the search's threads, one at a time. It must return quickly and must not throw.
  std::function<void(const v1::Progress&)> on_progress;

  // Called in the same way with each better plan, as `WatchJobRequest.include_plans` describes. No
  // date or lag risk is certified for it.
  std::function<void(const v1::Plan&)> on_plan;
};

// A request on `stop` ends the search, and the best plan so far is still certified and returned.
absl::StatusOr<v1::Result> Solve(const v1::Problem& problem, const v1::SolveOptions& options = {},
                                 const SearchObserver& observer = {},
                                 const std::stop_token& stop = {});

absl::StatusOr<v1::Result> EvaluatePlan(const v1::Problem& problem, const v1::Plan& plan,
                                        const v1::SolveOptions& options = {});

absl::StatusOr<v1::ConsultPlanResponse> ConsultPlan(const v1::ConsultPlanRequest& request,
                                                    const std::stop_token& stop = {});

v1::ValidateProblemResponse ValidateProblem(const v1::Problem& problem);

absl::StatusOr<v1::ImportProblemResponse> ImportProblem(const v1::ImportProblemRequest& request);

absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request);

absl::StatusOr<v1::CompareResultsResponse> CompareResults(const v1::CompareResultsRequest& request);

absl::StatusOr<v1::RenderReportResponse> RenderReport(const v1::RenderReportRequest& request);

}  // namespace ballast
