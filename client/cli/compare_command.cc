#include "client/cli/compare_command.h"

#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/cli/files.h"
#include "client/cli/output.h"
#include "client/report/compare/comparison.h"
#include "client/report/compare/comparison_report.h"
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
  BALLAST_ASSIGN_OR_RETURN(const v1::Result before, ReadWholeResult(first));
  BALLAST_ASSIGN_OR_RETURN(const v1::Result after, ReadWholeResult(second));
  BALLAST_ASSIGN_OR_RETURN(const v1::Comparison comparison, Compare(before, after));

  const std::string title = absl::StrCat("From ", first, " to ", second);
  if (arguments.output.json) {
    PrintJson(comparison, ZeroFields::kOmit);
  } else {
    std::cout << ComparisonSummary(comparison, title);
  }
  if (report_file.empty()) return absl::OkStatus();
  return WriteFile(report_file, ComparisonReport(comparison, title));
}

}  // namespace

ExitStatus RunCompare(const Arguments& arguments) {
  const absl::Status status = CompareFiles(arguments);
  return status.ok() ? ExitStatus::kDone : Fail(status);
}

}  // namespace ballast::cli
