// Feeds arbitrary bytes to the readers of P6 and MS Project files and of their side files, and
// exports a plan into what they accept. A form feed ends the file, and another the estimates.

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/api/import.h"
#include "core/formats/planning/planning_file.h"
#include "tests/fuzz/invariants.h"

namespace ballast {
namespace {

// Orders each of the first few activities after the next.
v1::Plan SomePlanFor(const v1::Problem& problem) {
  v1::Plan plan;
  for (int i = 1; i < std::min(problem.activities_size(), 4); ++i) {
    if (problem.activities(i).imported().synthetic()) break;
    v1::Edge& edge = *plan.add_edges();
    edge.set_predecessor(problem.activities(i).id());
    edge.set_successor(problem.activities(i - 1).id());
  }
  return plan;
}

bool KeepsEveryByte(const std::string& before, const std::string& after) {
  size_t kept = 0;
  for (const char byte : after) kept += kept < before.size() && byte == before[kept] ? 1 : 0;
  return kept == before.size();
}

void CheckExport(const std::string& content, const v1::Problem& problem) {
  v1::ExportPlanRequest request;
  request.set_content(content);
  *request.mutable_plan() = SomePlanFor(problem);
  const auto exported = ExportPlan(request, {});
  RequireOkOrClear(exported.status());
  if (!exported.ok()) return;
  for (const std::string& warning : exported->warnings()) RequireFitToShow(warning);
  Require(absl::StrContains(content, "Ballast") || KeepsEveryByte(content, exported->content()),
          "an export takes out only what an earlier one added");
  v1::ImportProblemRequest again;
  again.set_content(exported->content());
  const absl::Status status = ImportProblem(again, {}).status();
  Require(status.ok(), "an export can be read: " + status.ToString());
}

}  // namespace
}  // namespace ballast

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::vector<std::string> parts = absl::StrSplit(
      absl::string_view(reinterpret_cast<const char*>(data), size), absl::MaxSplits('\f', 2));
  parts.resize(3);
  if (!ballast::IsPlanningFile(parts[0])) return 0;
  ballast::v1::ImportProblemRequest request;
  request.set_content(parts[0]);
  request.set_estimates(parts[1]);
  request.set_risks(parts[2]);
  if (size % 4 == 0) request.mutable_levelling()->set_all(true);
  request.set_as_scheduled(size % 4 == 1);
  if (const auto problem = ballast::ImportSoundly(request))
    ballast::CheckExport(parts[0], *problem);
  return 0;
}
