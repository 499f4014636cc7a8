#include "core/api/reporting.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "ballast/core.h"
#include "core/api/explanation.h"
#include "core/api/plan_conversion.h"
#include "core/api/problem_conversion.h"
#include "core/api/result_conversion.h"
#include "core/api/shop_state.h"
#include "core/api/unknown_fields.h"
#include "core/findings/errors.h"
#include "core/report/compare/comparison.h"
#include "core/report/compare/comparison_report.h"
#include "core/report/html/html_report.h"
#include "core/report/schedule_sheets.h"

namespace ballast {
namespace {

using google::protobuf::FieldDescriptor;

// The path within `message` of a number for which no axis could be drawn, such as ".makespan.mean".
std::optional<std::string> FindImpossibleNumber(const google::protobuf::Message& message) {
  constexpr double kLargest = 1e36;  // A tardiness, at the largest weights and times.
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const FieldDescriptor* field : fields) {
    if (field->type() == FieldDescriptor::TYPE_DOUBLE &&
        !(std::abs(reflection.GetDouble(message, field)) <= kLargest))
      return "." + field->name();
  }
  return FindInParts(message, FindImpossibleNumber);
}

absl::Status CheckNumbers(const v1::Result& result, const char* field) {
  const std::optional<std::string> path = FindImpossibleNumber(result);
  return path ? BadField(field + *path, "is an impossible number") : absl::OkStatus();
}

absl::Status CheckIsOf(const v1::Problem& problem, const v1::Result& result) {
  if (result.outcome() != v1::OUTCOME_PLAN_FOUND ||
      std::ranges::equal(problem.activities(), result.activities(), {}, &v1::Activity::id,
                         &v1::ActivityForecast::id)) {
    return absl::OkStatus();
  }
  return BadField("result.activities", "are not those of the problem, in its order");
}

absl::StatusOr<std::string> Render(const v1::RenderReportRequest& request,
                                   const v1::Result& result) {
  const auto write = [&](const Sheet& sheet) -> absl::StatusOr<std::string> {
    if (result.outcome() != v1::OUTCOME_PLAN_FOUND) return BadField("result", "has no plan");
    return request.workbook() ? ToWorkbook(sheet) : ToCsv(sheet);
  };
  switch (request.format()) {
    case v1::RenderReportRequest::FORMAT_UNSPECIFIED:
    case v1::RenderReportRequest::FORMAT_HTML:
      if (request.workbook())
        return BadField("workbook", "is only for a schedule or a machine list");
      return HtmlReport(request.problem(), result);
    case v1::RenderReportRequest::FORMAT_SCHEDULE:
      return write(ScheduleSheet(request.problem(), result));
    case v1::RenderReportRequest::FORMAT_MACHINE_LIST:
      return write(MachineListSheet(request.problem(), result));
    default:
      return BadField("format", absl::StrCat(request.format(), " is not a known value"));
  }
}

}  // namespace

absl::Status Complete(const v1::Problem& problem, const Limits& limits, v1::Result& result) {
  if (result.findings().empty() && result.resources().empty()) {
    for (const std::string& warning : result.warnings()) {
      *result.add_findings() =
          Phrase(warning).ToFinding(v1::Finding::SEVERITY_WARNING, v1::Finding::CODE_UNSPECIFIED);
    }
  }
  if (result.outcome() != v1::OUTCOME_PLAN_FOUND || result.plan().has_goal())
    return absl::OkStatus();
  BALLAST_RETURN_IF_ERROR(CheckIsOf(problem, result));
  BALLAST_ASSIGN_OR_RETURN(const Problem converted, ToProblem(problem, limits));
  Findings findings;
  const Plan plan =
      ToPlan(result.plan(), converted, UnknownIds::kRefuse, limits, "result.plan", findings);
  BALLAST_RETURN_IF_ERROR(findings.ToStatus());
  Explain(converted, HistoryUnder(result.plan(), plan, problem, converted), plan, {}, result);
  ProblemEcho(problem).AddTo(result);
  return absl::OkStatus();
}

absl::StatusOr<v1::RenderReportResponse> RenderReport(const v1::RenderReportRequest& request,
                                                      const Limits& limits) {
  const v1::Problem& problem = request.problem();
  v1::Result result = request.result();
  BALLAST_RETURN_IF_ERROR(ToProblem(problem, limits).status());
  BALLAST_RETURN_IF_ERROR(CheckNumbers(result, "result"));
  BALLAST_RETURN_IF_ERROR(CheckIsOf(problem, result));
  BALLAST_RETURN_IF_ERROR(Complete(problem, limits, result));
  v1::RenderReportResponse response;
  BALLAST_ASSIGN_OR_RETURN(*response.mutable_content(), Render(request, result));
  return response;
}

absl::StatusOr<v1::CompareResultsResponse> CompareResults(
    const v1::CompareResultsRequest& request) {
  for (const auto& [field, result] :
       {std::pair("before", &request.before()), std::pair("after", &request.after())}) {
    if (!result->has_robust_makespan()) return BadField(field, "must be a result with a plan");
    BALLAST_RETURN_IF_ERROR(CheckNumbers(*result, field));
  }
  v1::CompareResultsResponse response;
  BALLAST_ASSIGN_OR_RETURN(*response.mutable_comparison(),
                           Compare(request.before(), request.after()));
  if (request.has_report_title())
    response.set_report(ComparisonReport(response.comparison(), request.report_title()));
  return response;
}

}  // namespace ballast
