// Files from Primavera P6 (XER or XML) and MS Project (XML). docs/planning-files.md has the rules.
//
// A reader for each tool fills a `ToolFile`. A forward pass places that, once as the tool would and
// once as Ballast plans it, and the problem is written from the placements.

#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "core/base/limits.h"
#include "core/formats/problem_file.h"

namespace ballast {

// Whether the bytes begin as XER or XML does.
bool IsPlanningFile(std::string_view bytes);

// When each activity of a problem without resources finishes, at nominal durations. Nothing if the
// problem is not valid.
using NominalFinishes = std::function<std::optional<std::vector<double>>(const v1::Problem&)>;

// Reads the request's content. The Check holds what `engine` makes of it against its stored dates.
absl::StatusOr<ProblemFile> ReadPlanningFile(const v1::ImportProblemRequest& request,
                                             const Limits& limits, const NominalFinishes& engine);

absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request,
                                                  const Limits& limits);

}  // namespace ballast
