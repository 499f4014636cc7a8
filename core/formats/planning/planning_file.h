// Files from Primavera P6 (XER) and MS Project (XML). docs/planning-files.md has the rules.
//
// A reader for each format fills a `Schedule`. Its links become a `Network`, a forward pass places
// that as the planning tool would, and the problem is written from the placements.

#pragma once

#include <string_view>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/formats/problem_file.h"

namespace ballast {

// Whether the bytes begin as XER or XML does.
bool IsPlanningFile(std::string_view bytes);

struct PlanningProblem {
  ProblemFile file;
  v1::PlanningFile facts;
};

// Reads the request's content, with its capacities and levelling.
absl::StatusOr<PlanningProblem> ReadPlanningFile(const v1::ImportProblemRequest& request,
                                                 const Limits& limits);

absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request,
                                                  const Limits& limits);

}  // namespace ballast
