#include "client/cli/compare_command.h"

#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "ballast/core.h"
#include "client/cli/files.h"
#include "client/cli/output.h"
#include "client/text/comparison_summary.h"
#include "core/base/status_macros.h"

namespace ballast::cli {
namespace {

absl::StatusOr<v1::Result> ReadWholeResult(const std::string& path) {
  BALLAST_ASSIGN_OR_RETURN(v1::Result result, ReadResult(path));
  if (result.has_robust_makespan()) return result;
  return InFile(path, absl::InvalidArgumentError(
                          "it is a plan without dates; ballast evaluate makes a result of it"));
}

absl::Status CompareFiles(const Arguments& arguments) {
  const auto& [first, second] = arguments.compared_files;
  const std::string& report_file = arguments.output.report_file;
  if (!report_file.empty()) BALLAST_RETURN_IF_ERROR(CheckOutputPath(report_file, {first, second}));
  const std::string title = absl::StrCat("From ", first, " to ", second);
  v1::CompareResultsRequest request;
  BALLAST_ASSIGN_OR_RETURN(*request.mutable_before(), ReadWholeResult(first));
  BALLAST_ASSIGN_OR_RETURN(*request.mutable_after(), ReadWholeResult(second));
  if (!report_file.empty()) request.set_report_title(title);
  BALLAST_ASSIGN_OR_RETURN(const v1::CompareResultsResponse response, CompareResults(request));
  const v1::Comparison& comparison = response.comparison();
  if (arguments.output.json) {
    PrintJson(comparison, ZeroFields::kOmit);
  } else {
    std::cout << ComparisonSummary(comparison, title);
  }
  if (report_file.empty()) return absl::OkStatus();
  return WriteFile(report_file, response.report());
}

}  // namespace

ExitStatus RunCompare(const Arguments& arguments) {
  const absl::Status status = CompareFiles(arguments);
  return status.ok() ? ExitStatus::kDone : Fail(status);
}

}  // namespace ballast::cli
