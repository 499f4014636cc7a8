#include "client/cli/planning_files.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/files.h"
#include "client/cli/output.h"
#include "client/text/flags.h"
#include "core/base/status_macros.h"
#include "core/report/numbers.h"

namespace ballast::cli {
namespace {

absl::Status AttachSideFile(const std::string& path, std::string& content) {
  if (path.empty()) return absl::OkStatus();
  BALLAST_ASSIGN_OR_RETURN(content, ReadFile(path));
  if (content.empty()) return InFile(path, absl::InvalidArgumentError("the file is empty"));
  return absl::OkStatus();
}

std::string DescribeExport(int link_count) {
  if (link_count == 0) return "added no links, so it is a copy of the file";
  return absl::StrCat("added ", FormatCount(link_count, "link", "links"),
                      ". It keeps its own durations and stored dates, so reschedule it");
}

}  // namespace

absl::Status AttachSideFiles(const Arguments& arguments, v1::ImportProblemRequest& request) {
  BALLAST_RETURN_IF_ERROR(AttachSideFile(arguments.estimates_file, *request.mutable_estimates()));
  return AttachSideFile(arguments.risks_file, *request.mutable_risks());
}

absl::Status ExportResult(const Client& client, const Arguments& arguments, std::string content,
                          const v1::Result& result) {
  const std::string& path = arguments.output.export_file;
  if (path.empty()) return absl::OkStatus();
  if (result.outcome() != v1::OUTCOME_PLAN_FOUND) {
    PrintMessage(absl::StrCat(path, " was not written, as there is no plan"));
    return absl::OkStatus();
  }
  v1::ExportPlanRequest request;
  request.set_content(std::move(content));
  *request.mutable_options() = arguments.import;
  *request.mutable_plan() = result.plan();
  const absl::StatusOr<v1::ExportPlanResponse> response = client.ExportPlan(request);
  if (!response.ok()) return InFile(path, response.status());
  BALLAST_RETURN_IF_ERROR(WriteFile(path, response->content()));
  for (const v1::Finding& warning : response->findings()) {
    PrintMessage(absl::StrCat("warning: ", path, ": ", WithFlags(warning)));
  }
  if (!arguments.output.quiet) {
    PrintMessage(absl::StrCat(path, ": ", DescribeExport(response->link_count())));
  }
  return absl::OkStatus();
}

}  // namespace ballast::cli
