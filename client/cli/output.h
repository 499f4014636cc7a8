// Answers go to standard output, and everything else to standard error.

#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "client/cli/arguments.h"
#include "client/cli/exit_status.h"
#include "client/text/json_writer.h"

namespace ballast::cli {

// Prints "ballast: MESSAGE" on standard error. The message may hold users' text.
void PrintMessage(std::string_view message);

// Prints the error, and returns the exit status that it calls for.
ExitStatus Fail(const absl::Status& error);

ExitStatus ExitStatusOf(const v1::Result& result);

// Says why an ended job has no result, and returns the exit status that this calls for.
ExitStatus ExplainNoResult(const v1::Job& job);

void PrintJson(const google::protobuf::Message& message, ZeroFields zeros = ZeroFields::kPrint);

void PrintJob(const v1::Job& job);
void PrintJobTable(const v1::ListJobsResponse& list);
void PrintFindings(const v1::Problem& problem, const v1::ValidateProblemResponse& findings);

// As messages, under the file's name. The Check is left to the summary.
void PrintFindingsOfFile(const std::string& name, const v1::Problem& problem,
                         v1::Finding::Severity severity);

// Writes the result, the report and the spreadsheets, if they were asked for.
absl::Status WriteResultFiles(const OutputArguments& output, const v1::Problem& problem,
                              const v1::Result& result);

}  // namespace ballast::cli
