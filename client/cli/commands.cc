#include "client/cli/commands.h"

#include <algorithm>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "ballast/errors.h"
#include "client/cli/compare_command.h"
#include "client/cli/files.h"
#include "client/cli/import.h"
#include "client/cli/interrupt.h"
#include "client/cli/job_commands.h"
#include "client/cli/output.h"
#include "client/cli/planning_files.h"
#include "client/cli/progress.h"
#include "client/text/next_steps.h"
#include "client/text/text_summary.h"
#include "core/api/baseline.h"
#include "core/base/status_macros.h"
#include "core/report/escape.h"
#include "proto/accessors.h"

namespace ballast::cli {
namespace {

// The commands that read a problem from a file.
class Commands {
 public:
  Commands(const Client& client, const Arguments& arguments)
      : client_(client), arguments_(arguments), output_(arguments.output) {}

  ExitStatus Solve() {
    absl::StatusOr<v1::SolveRequest> request = ReadSolveRequest();
    if (!request.ok()) return Fail(request.status());
    const InterruptHandler interrupt;
    absl::StatusOr<v1::Job> job = client_.Solve(
        *request, ProgressDisplay(output_.quiet, request->problem()).observer(), interrupt.token());
    if (!job.ok()) return Fail(job.status());
    return job->has_result() ? ShowResult(request->problem(), job->result())
                             : ExplainNoResult(*job);
  }

  ExitStatus Evaluate() {
    v1::EvaluatePlanRequest request;
    if (const absl::Status read = ReadWithPlan(request); !read.ok()) return Fail(read);
    absl::StatusOr<v1::EvaluatePlanResponse> response = client_.EvaluatePlan(request);
    if (!response.ok()) return Fail(response.status());
    return ShowResult(request.problem(), response->result());
  }

  ExitStatus Next() {
    v1::ConsultPlanRequest request;
    if (const absl::Status read = ReadWithPlan(request); !read.ok()) return Fail(read);
    request.set_include_forecast(arguments_.forecast);
    const absl::StatusOr<v1::ConsultPlanResponse> answer = client_.ConsultPlan(request);
    if (!answer.ok()) return Fail(answer.status());
    if (output_.json) {
      PrintJson(*answer);
    } else {
      std::cout << NextStepsText(request.problem(), *answer);
    }
    if (answer->has_conflict()) return ExitStatus::kInfeasibleOrRejected;
    if (!output_.plan_file.empty()) {
      const v1::Plan& plan = answer->has_revised_plan() ? answer->revised_plan() : request.plan();
      if (const absl::Status saved = WriteJsonFile(output_.plan_file, plan, ZeroFields::kOmit);
          !saved.ok()) {
        return Fail(saved);
      }
    } else if (answer->has_revised_plan() && !output_.json) {
      PrintMessage("the plan has changed; keep it for the next call with --save-plan");
    }
    return ExitStatus::kDone;
  }

  ExitStatus Validate() {
    v1::ValidateProblemRequest request;
    const absl::Status imported = Import(*request.mutable_problem());
    if (absl::IsInvalidArgument(imported) && output_.json) {
      v1::ValidateProblemResponse unreadable;
      for (const v1::Finding& error : ErrorsOf(imported)) *unreadable.add_errors() = error;
      PrintJson(unreadable);
    }
    if (!imported.ok()) return Fail(imported);
    const absl::StatusOr<v1::ValidateProblemResponse> findings = client_.ValidateProblem(request);
    if (!findings.ok()) return Fail(findings.status());
    output_.json ? PrintJson(*findings) : PrintFindings(request.problem(), *findings);
    return findings->errors().empty() ? ExitStatus::kDone : ExitStatus::kBadInput;
  }

  ExitStatus Convert() {
    v1::Problem problem;
    if (const absl::Status imported = Import(problem); !imported.ok()) return Fail(imported);
    // They are about the file's layout, which the JSON does not have.
    EraseIf(*problem.mutable_findings(), [](const v1::Finding& finding) {
      return finding.severity() == v1::Finding::SEVERITY_NOTE &&
             finding.code() != v1::Finding::CODE_DATE_CHECK;
    });
    PrintJson(problem, ZeroFields::kOmit);
    return ExitStatus::kDone;
  }

  ExitStatus Submit() {
    absl::StatusOr<v1::SolveRequest> inputs = ReadSolveRequest();
    if (!inputs.ok()) return Fail(inputs.status());
    v1::CreateJobRequest request;
    request.mutable_job()->mutable_problem()->Swap(inputs->mutable_problem());
    request.mutable_job()->mutable_options()->Swap(inputs->mutable_options());
    request.mutable_job()->set_priority(inputs->priority());
    *request.mutable_job()->mutable_labels() = inputs->labels();
    request.set_request_id(arguments_.request_id);
    const absl::StatusOr<v1::Job> job = client_.CreateJob(std::move(request));
    if (!job.ok()) return Fail(job.status());
    if (output_.json) {
      PrintJson(*job);
    } else {
      std::cout << Printable(job->name()) << '\n';
    }
    return ExitStatus::kDone;
  }

 private:
  absl::Status Import(v1::Problem& problem) {
    BALLAST_ASSIGN_OR_RETURN(v1::ImportProblemRequest request, ImportRequestOf(arguments_));
    BALLAST_ASSIGN_OR_RETURN(v1::ImportProblemResponse response,
                             ImportFile(client_, arguments_, request));
    problem.Swap(response.mutable_problem());
    if (response.has_planning_file()) {
      content_ = std::move(*request.mutable_content());
    } else if (!output_.export_file.empty()) {
      return InFile(arguments_.problem_file,
                    absl::InvalidArgumentError("--export needs a P6 or MS Project file"));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<v1::SolveRequest> ReadSolveRequest() {
    v1::SolveRequest request;
    BALLAST_RETURN_IF_ERROR(Import(*request.mutable_problem()));
    *request.mutable_options() = arguments_.options;
    request.set_priority(arguments_.priority);
    *request.mutable_labels() = arguments_.labels;
    v1::SolveOptions& options = *request.mutable_options();
    // People who read of a planning file always want to know.
    const bool is_read =
        !output_.json || !output_.report_file.empty() || arguments_.command == Command::kSubmit;
    if (is_read && !content_.empty() && !request.problem().resources().empty())
      options.set_study_levelling(true);
    if (!arguments_.plan_file.empty()) {
      BALLAST_ASSIGN_OR_RETURN(v1::Result earlier, ReadResult(arguments_.plan_file));
      if (earlier.has_robust_makespan() && !earlier.plan().has_goal()) Remember(earlier);
      options.mutable_start_from()->Swap(earlier.mutable_plan());
    }
    if (!arguments_.freeze_until.empty()) {
      BALLAST_ASSIGN_OR_RETURN(const double time,
                               TimeOfFlag("--freeze-until", arguments_.freeze_until, DayEdge::kEnd,
                                          arguments_, request.problem()));
      options.set_freeze_until(time);
    }
    return request;
  }

  template <typename Request>
  absl::Status ReadWithPlan(Request& request) {
    BALLAST_ASSIGN_OR_RETURN(v1::SolveRequest inputs, ReadSolveRequest());
    request.mutable_problem()->Swap(inputs.mutable_problem());
    request.mutable_plan()->Swap(inputs.mutable_options()->mutable_start_from());
    inputs.mutable_options()->clear_start_from();
    request.mutable_options()->Swap(inputs.mutable_options());
    return absl::OkStatus();
  }

  ExitStatus ShowResult(const v1::Problem& problem, const v1::Result& result) const {
    if (!output_.json) std::cout << TextSummary(problem, result);
    absl::Status written = WriteResultFiles(output_, problem, result);
    written.Update(ExportResult(client_, arguments_, content_, result));
    if (output_.json) PrintJson(result);
    return written.ok() ? ExitStatusOf(result) : Fail(written);
  }

  const Client& client_;
  const Arguments& arguments_;
  const OutputArguments& output_;
  std::string content_;  // Of a planning file.
};

absl::Status CheckOutputPaths(const Arguments& arguments) {
  for (const std::string& path :
       {arguments.output.schedule_file, arguments.output.machine_list_file}) {
    if (absl::EndsWithIgnoreCase(path, ".xls")) {
      return InFile(path,
                    absl::InvalidArgumentError(".xls is not written, so name it .xlsx or .csv"));
    }
  }
  const OutputArguments& output = arguments.output;
  std::vector<std::string> taken = arguments.settings_files;
  taken.insert(taken.end(),
               {arguments.problem_file, arguments.estimates_file, arguments.risks_file});
  const auto take = [&](std::initializer_list<std::string> paths) {
    for (const std::string& path : paths) {
      if (path.empty()) continue;
      BALLAST_RETURN_IF_ERROR(CheckOutputPath(path, taken));
      taken.push_back(path);
    }
    return absl::OkStatus();
  };
  // These two may replace the plan that they follow from.
  BALLAST_RETURN_IF_ERROR(take({output.plan_file, output.result_file}));
  taken.push_back(arguments.plan_file);
  return take(
      {output.report_file, output.schedule_file, output.machine_list_file, output.export_file});
}

}  // namespace

ExitStatus RunCommand(const Client& client, const Arguments& arguments) {
  if (const absl::Status status = CheckOutputPaths(arguments); !status.ok()) return Fail(status);
  Commands commands(client, arguments);
  switch (arguments.command) {
    case Command::kSolve:
      return commands.Solve();
    case Command::kEvaluate:
      return commands.Evaluate();
    case Command::kNext:
      return commands.Next();
    case Command::kValidate:
      return commands.Validate();
    case Command::kConvert:
      return commands.Convert();
    case Command::kCompare:
      return RunCompare(arguments);
    case Command::kSubmit:
      return commands.Submit();
    case Command::kGet:
      return RunGet(client, arguments);
    case Command::kWatch:
      return RunWatch(client, arguments);
    case Command::kCancel:
      return RunCancel(client, arguments);
    case Command::kDelete:
      return RunDelete(client, arguments);
    case Command::kList:
      return RunList(client, arguments);
  }
  return ExitStatus::kFailure;
}

}  // namespace ballast::cli
