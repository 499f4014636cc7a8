#include "core/formats/planning/planning_file.h"

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/findings/errors.h"
#include "core/formats/planning/date_check.h"
#include "core/formats/planning/levelling.h"
#include "core/formats/planning/mspdi/mspdi_export.h"
#include "core/formats/planning/mspdi/mspdi_reader.h"
#include "core/formats/planning/problem_writer.h"
#include "core/formats/planning/xer/xer_export.h"
#include "core/formats/planning/xer/xer_reader.h"
#include "proto/accessors.h"

namespace ballast {
namespace planning {
namespace {

// The first visible ASCII characters, whatever the encoding and its mark.
std::string FirstLetters(std::string_view bytes) {
  std::string letters;
  std::ranges::copy_if(bytes.substr(0, 256), std::back_inserter(letters), absl::ascii_isgraph);
  return letters;
}

bool IsXer(std::string_view bytes) { return FirstLetters(bytes).starts_with("ERMHDR"); }

absl::StatusOr<PlanningProblem> ProblemOf(const Schedule& schedule,
                                          const v1::ImportProblemRequest& request,
                                          Findings findings) {
  BALLAST_ASSIGN_OR_RETURN(const Network network, NetworkOf(schedule, findings));
  BALLAST_ASSIGN_OR_RETURN(const Timekeeper keeper, Timekeeper::Of(schedule));
  std::vector<Placement> placements = ForwardPass(schedule, network, keeper, findings);
  PlanningProblem result;
  ProblemFile& file = result.file;
  result.facts.set_date_check(CheckStoredDates(schedule, network, keeper, placements, findings));
  const std::vector<v1::Activity*> work_left =
      WriteProblem(schedule, network, keeper, std::move(placements), file.problem, findings);
  const Moment today = keeper.clock().DateOf(file.problem.now());
  BALLAST_RETURN_IF_ERROR(AddResources(schedule, work_left, today, request, result, findings));
  findings.Note(v1::Finding::CODE_DATE_CHECK, result.facts.date_check());
  file.findings = std::move(findings);
  return result;
}

template <typename File>
absl::StatusOr<PlanningProblem> Import(const SourceText& source,
                                       const v1::ImportProblemRequest& request,
                                       const Limits& limits) {
  Findings findings;
  BALLAST_ASSIGN_OR_RETURN(const Schedule schedule,
                           ReadSchedule(File(source.text()), limits, findings));
  BALLAST_RETURN_IF_ERROR(
      CheckLimit(std::ssize(schedule.resources), limits.max_resources, "resources"));
  return ProblemOf(schedule, request, std::move(findings));
}

template <typename File>
absl::StatusOr<v1::ExportPlanResponse> Export(const SourceText& source, const v1::Plan& plan,
                                              const Limits& limits) {
  const File file(source.text());
  Findings of_reading;  // The import has made them.
  BALLAST_ASSIGN_OR_RETURN(const Schedule schedule, ReadSchedule(file, limits, of_reading));
  Findings findings;
  BALLAST_ASSIGN_OR_RETURN(const std::vector<AddedLink> links, LinksFor(plan, schedule, findings));
  v1::ExportPlanResponse response;
  BALLAST_ASSIGN_OR_RETURN(*response.mutable_content(), source.With(InsertionsFor(links, file)));
  response.set_link_count(static_cast<int>(links.size()));
  for (const v1::Finding& finding : findings.All()) AddFinding(finding, response);
  return response;
}

}  // namespace
}  // namespace planning

bool IsPlanningFile(std::string_view bytes) {
  const std::string letters = planning::FirstLetters(bytes);
  return planning::IsXer(bytes) || letters.starts_with("<?xml") || letters.starts_with("<Project");
}

absl::StatusOr<PlanningProblem> ReadPlanningFile(const v1::ImportProblemRequest& request,
                                                 const Limits& limits) {
  const std::string& bytes = request.content();
  if (!request.instance().empty()) {
    return BadInput("a planning file has no instances: all its projects are read as one problem");
  }
  BALLAST_ASSIGN_OR_RETURN(const auto source, planning::SourceText::Of(bytes));
  return planning::IsXer(bytes) ? planning::Import<planning::XerFile>(source, request, limits)
                                : planning::Import<planning::MspdiFile>(source, request, limits);
}

absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request,
                                                  const Limits& limits) {
  const std::string& bytes = request.content();
  if (!IsPlanningFile(bytes)) {
    return BadInput("a plan can be exported only into a file from P6 (XER) or MS Project (XML)");
  }
  BALLAST_RETURN_IF_ERROR(CheckLimit(request.plan().edges_size(), limits.max_links, "edges"));
  BALLAST_ASSIGN_OR_RETURN(const auto source, planning::SourceText::Of(bytes));
  return planning::IsXer(bytes)
             ? planning::Export<planning::XerFile>(source, request.plan(), limits)
             : planning::Export<planning::MspdiFile>(source, request.plan(), limits);
}

}  // namespace ballast
