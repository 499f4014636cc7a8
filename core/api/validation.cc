#include "core/api/validation.h"

#include "core/api/link_warnings.h"
#include "core/api/outages.h"
#include "core/api/problem_conversion.h"
#include "core/findings/findings.h"

namespace ballast {

v1::ValidateProblemResponse ValidateProblem(const v1::Problem& problem, const Limits& limits) {
  Findings findings;
  if (ToProblem(problem, limits, findings)) {
    WarnOfLinks(problem, findings);
    if (const auto workable = WorkableOf(problem)) CheckNothingIsStranded(*workable, findings);
  }
  v1::ValidateProblemResponse response;
  for (v1::Finding& finding : findings.All()) {
    const bool is_error = finding.severity() == v1::Finding::SEVERITY_ERROR;
    *(is_error ? response.add_errors() : response.add_warnings()) = std::move(finding);
  }
  for (const v1::Finding& finding : problem.findings()) {
    if (finding.code() != v1::Finding::CODE_DATE_CHECK) *response.add_warnings() = finding;
  }
  return response;
}

}  // namespace ballast
