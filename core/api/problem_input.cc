#include "core/api/problem_input.h"

#include "core/api/findings.h"
#include "core/api/foresight.h"
#include "core/api/link_warnings.h"
#include "core/api/problem_conversion.h"
#include "core/formats/errors.h"
#include "core/formats/planning/labels.h"
#include "core/formats/planning/planning_file.h"
#include "core/formats/planning/uncertainty/side_files.h"
#include "core/formats/problem_file.h"
#include "core/formats/text.h"

namespace ballast {
namespace {

absl::Status CheckRequest(const v1::ImportProblemRequest& request, const Limits& limits) {
  BALLAST_RETURN_IF_ERROR(
      CheckLimit(request.capacities_size(), limits.max_resources, "capacities"));
  Findings findings;
  findings.CheckTime("stddev", request.stddev());
  findings.CheckTime("coefficient_of_variation", request.coefficient_of_variation());
  for (const auto& capacity : request.capacities()) {
    const FieldPath field = MapEntry("capacities", capacity.first);
    if (capacity.first.empty() || !IsUtf8(capacity.first))
      findings.Error(field, "is not a valid id");
    if (capacity.second < 0) findings.Error(field, "must not be negative");
  }
  return findings.ToStatus();
}

absl::StatusOr<ProblemFile> ReadContent(const v1::ImportProblemRequest& request,
                                        const Limits& limits, v1::ImportProblemResponse& response) {
  ReadOptions options{.instance = request.instance(), .limits = limits};
  options.capacities.insert(request.capacities().begin(), request.capacities().end());
  options.columns.insert(request.columns().begin(), request.columns().end());
  options.settings.assign(request.settings().begin(), request.settings().end());
  if (IsPlanningFile(request.content())) {
    BALLAST_RETURN_IF_ERROR(RefuseTableOptions(options));
    BALLAST_ASSIGN_OR_RETURN(PlanningProblem read, ReadPlanningFile(request, limits));
    *response.mutable_planning_file() = std::move(read.facts);
    return std::move(read.file);
  }
  if (request.has_levelling() || !request.fractional_capacities().empty()) {
    return BadInput("only a file from P6 or MS Project takes a choice of resources to level, or a ",
                    "capacity that is not a whole number");
  }
  return ReadProblemFile(request.content(), options);
}

void MakeNormal(const v1::ImportProblemRequest& request, v1::Distribution& duration) {
  const double mean = duration.fixed();
  const double stddev =
      request.has_stddev() ? request.stddev() : request.coefficient_of_variation() * mean;
  if (!(mean > 0 && stddev > 0)) return;
  v1::Distribution::Normal& normal = *duration.mutable_normal();
  normal.set_mean(mean);
  normal.set_stddev(stddev);
}

void AddUncertainty(const v1::ImportProblemRequest& request, bool is_planning_file,
                    v1::Problem& problem) {
  for (v1::Activity& activity : *problem.mutable_activities()) {
    if (is_planning_file && activity.labels().contains(planning::kActualFinishLabel)) continue;
    if (is_planning_file && activity.has_remaining()) {
      MakeNormal(request, *activity.mutable_remaining());
    }
    if (activity.has_duration()) MakeNormal(request, *activity.mutable_duration());
    for (v1::Mode& mode : *activity.mutable_modes()) {
      if (mode.has_duration()) MakeNormal(request, *mode.mutable_duration());
    }
  }
}

}  // namespace

v1::ValidateProblemResponse ValidateProblem(const v1::Problem& problem, const Limits& limits) {
  Findings findings;
  if (ToProblem(problem, limits, findings)) WarnOfLinks(problem, findings);
  return findings.kept();
}

absl::StatusOr<v1::ImportProblemResponse> ImportProblem(const v1::ImportProblemRequest& request,
                                                        const Limits& limits) {
  BALLAST_RETURN_IF_ERROR(CheckRequest(request, limits));
  v1::ImportProblemResponse response;
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file, ReadContent(request, limits, response));
  const bool is_planning_file = response.has_planning_file();
  BALLAST_RETURN_IF_ERROR(AddEstimates({request.estimates(), is_planning_file}, limits, file));
  BALLAST_RETURN_IF_ERROR(AddRisks({request.risks(), is_planning_file}, limits, file));
  AddUncertainty(request, is_planning_file, file.problem);
  if (request.foresee()) Foresee(file);
  if (file.problem.links().empty() && file.problem.activities_size() > 1) {
    file.warnings.emplace_back("there are no links, so no activity waits for another");
  }

  *response.mutable_problem() = std::move(file.problem);
  for (std::string& warning : file.warnings) response.add_warnings(std::move(warning));
  for (const std::string& note : file.notes) {
    response.add_warnings(note);
    response.add_notes(note);
  }
  return response;
}

}  // namespace ballast
