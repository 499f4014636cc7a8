#include "client/cli/job_commands.h"

#include <iostream>
#include <limits>

#include "absl/strings/str_cat.h"
#include "client/cli/output.h"
#include "client/cli/progress.h"
#include "client/text/text_summary.h"
#include "core/api/reporting.h"

namespace ballast::cli {
namespace {

bool WritesFiles(const OutputArguments& output) {
  return !output.report_file.empty() || !output.schedule_file.empty() ||
         !output.machine_list_file.empty() || !output.result_file.empty();
}

// Whatever people read needs the problem, for its names.
v1::JobView ViewToShow(const OutputArguments& output) {
  return output.json && !WritesFiles(output) ? v1::JOB_VIEW_RESULT : v1::JOB_VIEW_FULL;
}

// Prints the summary, unless JSON is wanted, and writes the files. The job may be of any release.
ExitStatus ShowResultOfJob(const OutputArguments& output, v1::Job& job) {
  constexpr int kAny = std::numeric_limits<int>::max();  // A server has accepted it.
  absl::Status status;
  if (job.has_problem()) {
    PrintFindingsOfFile(job.name(), job.problem(), v1::Finding::SEVERITY_WARNING);
    status =
        Complete(job.problem(), {.max_activities = kAny, .max_links = kAny, .max_resources = kAny},
                 *job.mutable_result());
  }
  if (!status.ok())
    PrintMessage(
        absl::StrCat("warning: the plan's use of resources is left out: ", status.message()));
  if (!output.json) std::cout << TextSummary(job.problem(), job.result());
  status = WriteResultFiles(output, job.problem(), job.result());
  return status.ok() ? ExitStatusOf(job.result()) : Fail(status);
}

}  // namespace

ExitStatus RunGet(const Client& client, const Arguments& arguments) {
  const OutputArguments& output = arguments.output;
  absl::StatusOr<v1::Job> job = client.GetJob(arguments.job_name, ViewToShow(output));
  if (!job.ok()) return Fail(job.status());
  output.json ? PrintJson(*job) : PrintJob(*job);
  if (job->has_result()) {
    if (!output.json) std::cout << '\n';
    return ShowResultOfJob(output, *job);
  }
  if (job->has_end_time()) return ExplainNoResult(*job);
  return WritesFiles(output)
             ? Fail(absl::FailedPreconditionError("the job has no result to write yet"))
             : ExitStatus::kDone;
}

ExitStatus RunWatch(const Client& client, const Arguments& arguments) {
  const OutputArguments& output = arguments.output;
  absl::StatusOr<v1::Job> before = client.GetJob(arguments.job_name, ViewToShow(output));
  if (!before.ok()) return Fail(before.status());
  absl::StatusOr<v1::Job> job = client.WatchJob(
      arguments.job_name, ProgressDisplay(output.quiet, before->problem()).observer());
  if (!job.ok()) return Fail(job.status());
  if (before->has_problem()) job->mutable_problem()->Swap(before->mutable_problem());
  if (!job->has_result()) return ExplainNoResult(*job);
  if (output.json) PrintJson(job->result());
  return ShowResultOfJob(output, *job);
}

ExitStatus RunCancel(const Client& client, const Arguments& arguments) {
  absl::StatusOr<v1::Job> job = client.CancelJob(arguments.job_name);
  if (job.ok() && !job->has_end_time()) job = client.WatchJob(arguments.job_name);
  if (!job.ok()) return Fail(job.status());
  // The cancel is done, whatever the job had found by then.
  return RunGet(client, arguments) == ExitStatus::kFailure ? ExitStatus::kFailure
                                                           : ExitStatus::kDone;
}

ExitStatus RunDelete(const Client& client, const Arguments& arguments) {
  if (const absl::Status status = client.DeleteJob(arguments.job_name); !status.ok()) {
    return Fail(status);
  }
  if (arguments.output.json) std::cout << "{}\n";
  return ExitStatus::kDone;
}

ExitStatus RunList(const Client& client, const Arguments& arguments) {
  v1::ListJobsResponse all;
  v1::ListJobsRequest request = arguments.filters;
  request.set_page_size(1'000);
  do {
    const absl::StatusOr<v1::ListJobsResponse> page = client.ListJobs(request);
    if (!page.ok()) return Fail(page.status());
    all.mutable_jobs()->MergeFrom(page->jobs());
    request.set_page_token(page->next_page_token());
  } while (!request.page_token().empty());
  arguments.output.json ? PrintJson(all) : PrintJobTable(all);
  return ExitStatus::kDone;
}

}  // namespace ballast::cli
