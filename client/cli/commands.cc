#include "client/cli/commands.h"

#include <algorithm>
#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/compare_command.h"
#include "client/cli/files.h"
#include "client/cli/import.h"
#include "client/cli/interrupt.h"
#include "client/cli/job_commands.h"
#include "client/cli/levelling_cost.h"
#include "client/cli/output.h"
#include "client/cli/planning_files.h"
#include "client/cli/progress.h"
#include "client/report/compare/comparison.h"
#include "client/report/compare/comparison_report.h"
#include "client/report/escape.h"
#include "client/report/next_steps.h"
#include "client/report/text_summary.h"
#include "core/base/status_macros.h"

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
    std::optional<LevellingCost> levelling;
    const bool is_read = !output_.json || !output_.report_file.empty();
    if (is_read && !planning_file_.unit_scales().empty()) {
      levelling.emplace(client_, planning_file_, *request);
    }
    const InterruptHandler interrupt;
    absl::StatusOr<v1::Job> job = client_.Solve(
        *request, ProgressDisplay(output_.quiet, request->problem()).observer(), interrupt.token());
    if (!job.ok()) return Fail(job.status());
    NoteChanges(job->result());
    if (levelling && job->result().outcome() == v1::OUTCOME_PLAN_FOUND) {
      facts_.push_back(levelling->Describe(job->result(), interrupt.token()));
    }
    return job->has_result() ? ShowResult(request->problem(), std::move(*job->mutable_result()))
                             : ExplainNoResult(*job);
  }

  ExitStatus Evaluate() {
    v1::EvaluatePlanRequest request;
    if (const absl::Status read = ReadWithPlan(request); !read.ok()) return Fail(read);
    absl::StatusOr<v1::EvaluatePlanResponse> response = client_.EvaluatePlan(request);
    if (!response.ok()) return Fail(response.status());
    return ShowResult(request.problem(), std::move(*response->mutable_result()));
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
      if (const absl::Status saved = WritePlan(output_.plan_file, plan); !saved.ok()) {
        return Fail(saved);
      }
    } else if (answer->has_revised_plan() && !output_.json) {
      PrintMessage("this comes from a new plan; keep it for the next call with --save-plan");
    }
    return ExitStatus::kDone;
  }

  ExitStatus Validate() {
    v1::ValidateProblemRequest request;
    const absl::Status imported = Import(*request.mutable_problem());
    if (absl::IsInvalidArgument(imported) && output_.json) {
      v1::ValidateProblemResponse unreadable;
      unreadable.add_errors()->set_description(Printable(absl::StrCat(imported.message())));
      PrintJson(unreadable);
    }
    if (!imported.ok()) return Fail(imported);
    const absl::StatusOr<v1::ValidateProblemResponse> findings = client_.ValidateProblem(request);
    if (!findings.ok()) return Fail(findings.status());
    output_.json ? PrintJson(WithFileWarnings(*findings))
                 : PrintFindings(request.problem(), *findings);
    return findings->errors().empty() ? ExitStatus::kDone : ExitStatus::kBadInput;
  }

  ExitStatus Convert() {
    v1::Problem problem;
    if (const absl::Status imported = Import(problem); !imported.ok()) return Fail(imported);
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
    for (const std::string& remark : response.warnings()) {
      const bool is_note = std::ranges::count(response.notes(), remark) > 0;
      (is_note ? file_notes_ : file_warnings_).push_back(remark);
    }
    problem.Swap(response.mutable_problem());
    if (response.has_planning_file()) {
      planning_file_ = response.planning_file();
      content_ = std::move(*request.mutable_content());
      facts_.push_back({"Check", planning_file_.date_check()});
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
    if (!arguments_.plan_file.empty()) {
      BALLAST_ASSIGN_OR_RETURN(earlier_, ReadResult(arguments_.plan_file));
      *request.mutable_options()->mutable_start_from() = earlier_.plan();
      if (arguments_.options.objective() == v1::OBJECTIVE_UNSPECIFIED &&
          earlier_.options().objective() == v1::OBJECTIVE_TARDINESS) {
        request.mutable_options()->set_objective(v1::OBJECTIVE_TARDINESS);
      }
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

  // A re-plan says what it changed, unless the earlier result is of quite another problem.
  void NoteChanges(const v1::Result& result) {
    if (!earlier_.has_plan() || !result.has_plan()) return;
    const absl::StatusOr<v1::Comparison> changes = Compare(earlier_, result);
    if (changes.ok()) facts_.push_back(ChangesFact(*changes));
  }

  // JSON and reports are read apart from standard error, so they repeat what it was told.
  static void Repeat(const std::vector<std::string>& remarks, v1::Result& result) {
    for (const std::string& remark : remarks) result.add_warnings("In the file, " + remark);
  }

  v1::ValidateProblemResponse WithFileWarnings(v1::ValidateProblemResponse findings) const {
    for (const std::vector<std::string>* remarks : {&file_warnings_, &file_notes_}) {
      for (const std::string& remark : *remarks) findings.add_warnings()->set_description(remark);
    }
    return findings;
  }

  Annotations Annotated() const {
    return {facts_, {planning_file_.unit_scales().begin(), planning_file_.unit_scales().end()}};
  }

  ExitStatus ShowResult(const v1::Problem& problem, v1::Result&& result) const {
    if (!output_.json) std::cout << TextSummary(problem, result, Annotated());
    Repeat(file_warnings_, result);
    absl::Status written = WriteResultFiles(output_, problem, result, Annotated());
    written.Update(ExportResult(client_, arguments_, content_, result));
    Repeat(file_notes_, result);
    if (output_.json) PrintJson(result);
    return written.ok() ? ExitStatusOf(result) : Fail(written);
  }

  const Client& client_;
  const Arguments& arguments_;
  const OutputArguments& output_;
  v1::Result earlier_;  // From --plan or --start-from.
  std::vector<std::string> file_warnings_;
  std::vector<std::string> file_notes_;  // Warnings that do not change the answer.
  v1::PlanningFile planning_file_;
  std::string content_;      // Of a planning file.
  std::vector<Fact> facts_;  // Paragraphs for the summary and the report, beyond the result's own.
};

absl::Status CheckOutputPaths(const Arguments& arguments) {
  for (const std::string& path :
       {arguments.output.schedule_file, arguments.output.machine_list_file}) {
    if (absl::EndsWithIgnoreCase(path, ".xlsx") || absl::EndsWithIgnoreCase(path, ".xls")) {
      return InFile(path, absl::InvalidArgumentError("the file is CSV, so name it .csv"));
    }
  }
  std::vector<std::string> taken = {arguments.problem_file, arguments.plan_file,
                                    arguments.estimates_file, arguments.risks_file};
  taken.insert(taken.end(), arguments.settings_files.begin(), arguments.settings_files.end());
  for (const std::string& path : {arguments.output.report_file, arguments.output.schedule_file,
                                  arguments.output.machine_list_file, arguments.output.export_file,
                                  arguments.output.plan_file}) {
    if (path.empty()) continue;
    BALLAST_RETURN_IF_ERROR(CheckOutputPath(path, taken));
    taken.push_back(path);
  }
  return absl::OkStatus();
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
