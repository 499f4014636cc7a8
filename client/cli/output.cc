#include "client/cli/output.h"

#include <algorithm>
#include <iostream>
#include <map>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "client/cli/files.h"
#include "client/cli/progress.h"
#include "client/text/flags.h"
#include "core/report/escape.h"
#include "core/report/html/html_report.h"
#include "core/report/narrator.h"
#include "core/report/numbers.h"
#include "core/report/schedule_sheets.h"
#include "proto/accessors.h"

namespace ballast::cli {
namespace {

std::string StateName(const v1::Job& job) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::Job::State_Name(job.state()), "STATE_"));
}

// Such as " [site=north, week=12]", or nothing.
std::string LabelsSuffix(const v1::Job& job) {
  if (job.labels().empty()) return "";
  const std::map<std::string, std::string> sorted(job.labels().begin(), job.labels().end());
  return absl::StrCat(" [", absl::StrJoin(sorted, ", ", absl::PairFormatter("=")), "]");
}

std::string LocalTime(const google::protobuf::Timestamp& time) {
  return absl::FormatTime("%Y-%m-%d %H:%M:%S", absl::FromUnixSeconds(time.seconds()),
                          absl::LocalTimeZone());
}

void PrintLine(std::string_view text) { std::cout << Printable(text) << '\n'; }

absl::Status WriteSheet(const std::string& path, const Sheet& sheet) {
  const auto content = absl::EndsWithIgnoreCase(path, ".xlsx") ? ToWorkbook(sheet) : ToCsv(sheet);
  return content.ok() ? WriteFile(path, *content) : InFile(path, content.status());
}

}  // namespace

void PrintMessage(std::string_view message) {
  std::cerr << "ballast: " + Printable(message) + "\n";
}

ExitStatus Fail(const absl::Status& error) {
  const std::vector<std::string> lines = absl::StrSplit(error.message(), '\n');
  for (const std::string& line : lines) PrintMessage(line);
  if (const std::string flags = FlagsFor(Phrase::Of(error).cures); !flags.empty())
    PrintMessage("try " + flags);
  return absl::IsInvalidArgument(error) ? ExitStatus::kBadInput : ExitStatus::kFailure;
}

ExitStatus ExitStatusOf(const v1::Result& result) {
  switch (result.outcome()) {
    case v1::OUTCOME_PLAN_FOUND:
      return ExitStatus::kDone;
    case v1::OUTCOME_INFEASIBLE:
    case v1::OUTCOME_PLAN_REJECTED:
      return ExitStatus::kInfeasibleOrRejected;
    case v1::OUTCOME_NO_PLAN_FOUND:
      return ExitStatus::kNoPlan;
    default:
      return ExitStatus::kFailure;
  }
}

ExitStatus ExplainNoResult(const v1::Job& job) {
  if (job.state() == v1::Job::STATE_CANCELLED) {
    PrintMessage("the job was cancelled before it started, so it has no plan");
    return ExitStatus::kNoPlan;
  }
  PrintMessage(absl::StrCat("the job failed: ", job.failure()));
  return ExitStatus::kFailure;
}

void PrintJson(const google::protobuf::Message& message, ZeroFields zeros) {
  WriteJson(message, zeros, std::cout);
}

void PrintJob(const v1::Job& job) {
  PrintLine(absl::StrCat(job.name(), ": ", StateName(job), ", created ",
                         LocalTime(job.create_time()), LabelsSuffix(job)));
  if (!job.has_end_time() && job.has_progress()) PrintLine(DescribeProgress(job));
}

void PrintJobTable(const v1::ListJobsResponse& list) {
  if (list.jobs().empty()) return PrintMessage("there are no jobs");
  size_t width = 0;
  for (const v1::Job& job : list.jobs()) width = std::max(width, job.name().size());
  const auto row = [width](const auto&... cells) {
    PrintLine(absl::StrFormat("%-*s  %-9s  %-19s  %s", width, cells...));
  };
  row("NAME", "STATE", "CREATED", "PROBLEM");
  for (const v1::Job& job : list.jobs()) {
    row(job.name(), StateName(job), LocalTime(job.create_time()),
        job.problem_name() + LabelsSuffix(job));
  }
}

void PrintFindingsOfFile(const std::string& name, const v1::Problem& problem,
                         v1::Finding::Severity severity) {
  const char* kind = severity == v1::Finding::SEVERITY_NOTE ? "note: " : "warning: ";
  for (const v1::Finding& finding : problem.findings()) {
    if (IsOfFile(finding) && finding.severity() == severity &&
        finding.code() != v1::Finding::CODE_DATE_CHECK)
      PrintMessage(absl::StrCat(kind, name, ": ", WithFlags(finding)));
  }
}

void PrintFindings(const v1::Problem& problem, const v1::ValidateProblemResponse& findings) {
  const auto print = [](const char* kind, const v1::Finding& finding) {
    PrintLine(absl::StrCat(kind, ": ", finding.field(), finding.field().empty() ? "" : ": ",
                           finding.description()));
  };
  for (const v1::Finding& error : findings.errors()) print("error", error);
  for (const v1::Finding& warning : findings.warnings()) {
    if (!IsOfFile(warning)) print("warning", warning);
  }
  PrintLine(findings.errors().empty()
                ? absl::StrCat("The problem is valid: ", report::DescribeSize(problem), ".")
                : absl::StrCat("The problem has ",
                               FormatCount(findings.errors_size(), "error", "errors"), "."));
}

absl::Status WriteResultFiles(const OutputArguments& output, const v1::Problem& problem,
                              const v1::Result& result) {
  absl::Status status;
  if (!output.result_file.empty())
    status = WriteJsonFile(output.result_file, result, ZeroFields::kPrint);
  if (!output.report_file.empty()) {
    status.Update(WriteFile(output.report_file, HtmlReport(problem, result)));
  }
  for (const auto& [path, sheet_of] : {std::pair(output.schedule_file, &ScheduleSheet),
                                       std::pair(output.machine_list_file, &MachineListSheet)}) {
    if (path.empty()) continue;
    if (result.outcome() == v1::OUTCOME_PLAN_FOUND) {
      status.Update(WriteSheet(path, sheet_of(problem, result)));
    } else {
      PrintMessage(absl::StrCat(path, " was not written, as there is no plan"));
    }
  }
  return status;
}

}  // namespace ballast::cli
