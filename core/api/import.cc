#include "core/api/import.h"

#include <algorithm>

#include "ballast/errors.h"
#include "core/api/problem_conversion.h"
#include "core/base/utf8.h"
#include "core/findings/errors.h"
#include "core/findings/findings.h"
#include "core/formats/any_file.h"
#include "core/formats/planning/planning_file.h"
#include "core/formats/schedule/problem_writer.h"
#include "core/formats/uncertainty/parts.h"
#include "core/formats/uncertainty/side_files.h"
#include "core/plan/start_rules.h"
#include "core/replan/residual.h"
#include "core/replan/translation.h"
#include "proto/accessors.h"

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

// Executes the links alone, as any plan would.
std::optional<std::vector<double>> EarliestFinishes(const v1::Problem& stated) {
  constexpr int kAny = std::numeric_limits<int>::max();
  const absl::StatusOr<Problem> whole = ToProblem(stated, {kAny, kAny, kAny});
  if (!whole.ok()) return std::nullopt;
  const History history = ToHistory(stated);
  const Residual rest = ResidualOf(*whole, history, std::vector<bool>(whole->lags().size()));
  const Execution execution = Execute(rest.problem, RuleDeriver(rest.problem).LinkRules(),
                                      rest.problem.nominal_durations());
  return Translation{*whole, history, rest}.ToWhole(execution).finishes;
}

v1::PlanningFile FactsOf(const ProblemFile& file) {
  v1::PlanningFile facts;
  for (const v1::Finding& note : file.findings.Of(v1::Finding::SEVERITY_NOTE)) {
    if (note.code() == v1::Finding::CODE_DATE_CHECK) facts.set_date_check(note.description());
  }
  for (const v1::Resource& resource : file.problem.resources()) {
    (*facts.mutable_unit_scales())[resource.id()] = std::max(1, resource.unit_scale());
  }
  return facts;
}

absl::StatusOr<ProblemFile> ReadContent(tables::Choices& choices,
                                        v1::ImportProblemResponse& response) {
  const v1::ImportProblemRequest& request = choices.request;
  BALLAST_RETURN_IF_ERROR(choices.Check());
  if (!IsPlanningFile(request.content())) {
    if (!request.has_levelling() && request.fractional_capacities().empty() &&
        request.projects().empty())
      return ReadProblemFile(choices);
    return BadInput(
        "only a file from P6 or MS Project takes a choice of projects or of resources to level, or "
        "a capacity that is not a whole number");
  }
  BALLAST_RETURN_IF_ERROR(RefuseTableOptions(request));
  if (!request.setting_rows().empty()) return BadInput("a planning file has its own settings");
  if (!request.instance().empty())
    return BadInput("a planning file has projects, and no instances",
                    Cure{"projects", "", request.instance()});
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file,
                           ReadPlanningFile(request, choices.limits, EarliestFinishes));
  *response.mutable_planning_file() = FactsOf(file);
  return file;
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
    if (activity.imported().has_actual_finish()) continue;
    if (is_planning_file && activity.has_remaining()) {
      MakeNormal(request, *activity.mutable_remaining());
    }
    if (activity.has_duration()) MakeNormal(request, *activity.mutable_duration());
    for (v1::Mode& mode : *activity.mutable_modes()) {
      if (mode.has_duration()) MakeNormal(request, *mode.mutable_duration());
    }
  }
}

// Says of each error which of the request's files it is in.
absl::Status InFile(const char* field, const absl::Status& status) {
  std::vector<v1::Finding> errors = ErrorsOf(status);
  for (v1::Finding& error : errors) error.set_field(field);
  return WithErrors(status, errors);
}

// A problem that was imported before may have some of them already.
void Keep(const Findings& findings, const char* field, const std::string& prefix,
          v1::Problem& problem) {
  for (v1::Finding& finding : findings.All()) {
    finding.set_field(field);
    finding.set_description(prefix + finding.description());
    if (std::ranges::count(problem.findings(), finding.description(), &v1::Finding::description) ==
        0)
      *problem.add_findings() = std::move(finding);
  }
}

void DescribeFindings(v1::ImportProblemResponse& response) {
  for (const auto severity : {v1::Finding::SEVERITY_WARNING, v1::Finding::SEVERITY_NOTE}) {
    for (const v1::Finding& finding : response.problem().findings()) {
      if (finding.severity() != severity || finding.code() == v1::Finding::CODE_DATE_CHECK)
        continue;
      response.add_warnings(finding.description());
      if (severity == v1::Finding::SEVERITY_NOTE) response.add_notes(finding.description());
    }
  }
}

}  // namespace

absl::StatusOr<v1::ImportProblemResponse> ImportProblem(const v1::ImportProblemRequest& request,
                                                        const Limits& limits) {
  BALLAST_RETURN_IF_ERROR(CheckRequest(request, limits));
  v1::ImportProblemResponse response;
  tables::Choices choices(request, limits);
  absl::StatusOr<ProblemFile> file = ReadContent(choices, response);
  if (!file.ok()) return InFile("content", file.status());
  v1::Problem& problem = file->problem;
  if (request.foresee()) Foresee(problem);
  Keep(file->findings, "content", "", problem);

  const PartFollower parts(problem);
  const bool is_planning_file = response.has_planning_file();
  for (const auto& [field, subject] : {std::pair("estimates", tables::Subject::kEstimates),
                                       std::pair("risks", tables::Subject::kRisks)}) {
    const std::string place = absl::StrCat("the ", field);
    const absl::StatusOr<Findings> findings =
        ApplySideFile(subject, choices, is_planning_file, problem);
    BALLAST_RETURN_IF_ERROR(InFile(field, At(place, findings.status())));
    Keep(*findings, field, place + ": ", problem);
  }
  BALLAST_RETURN_IF_ERROR(choices.CheckAllUsed(tables::Subject::kRisks));
  AddUncertainty(request, is_planning_file, problem);
  parts.Follow(problem);
  *response.mutable_problem() = std::move(problem);
  DescribeFindings(response);
  return response;
}

}  // namespace ballast
