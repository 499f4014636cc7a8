// Uses every name that release 1.1 added to the installed headers. It must go on compiling,
// unchanged.

#include "ballast/client.h"
#include "ballast/core.h"

namespace v1 = ballast::v1;

absl::Status UseTheCoreLive(const v1::Problem& problem) {
  const ballast::SearchObserver observer = {.on_progress = [](const v1::Progress&) {},
                                            .on_plan = [](const v1::Plan&) {}};
  const absl::StatusOr<v1::Result> result = ballast::Solve(problem, v1::SolveOptions(), observer);
  const absl::StatusOr<v1::ConsultPlanResponse> advice =
      ballast::ConsultPlan(v1::ConsultPlanRequest());
  const absl::StatusOr<v1::ExportPlanResponse> exported =
      ballast::ExportPlan(v1::ExportPlanRequest());
  return exported.status();
}

absl::Status UseTheClientLive(const ballast::Client& client) {
  const ballast::JobObserver observer = {.on_update = [](const v1::Job&) {},
                                         .on_disconnect = [](const absl::Status&) {},
                                         .on_plan = [](const v1::Plan&) {}};
  absl::StatusOr<v1::Job> job = client.Solve(v1::SolveRequest(), observer);
  job = client.GetJob(v1::GetJobRequest());
  const absl::StatusOr<v1::ConsultPlanResponse> advice =
      client.ConsultPlan(v1::ConsultPlanRequest());
  const absl::StatusOr<v1::ExportPlanResponse> exported =
      client.ExportPlan(v1::ExportPlanRequest());
  return exported.status();
}
