#include "client/cli/arguments.h"

#include <memory>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/flags/flag_group.h"
#include "client/cli/flags/job_flags.h"
#include "client/cli/flags/option_flags.h"
#include "client/cli/flags/problem_flags.h"
#include "client/cli/output.h"

namespace ballast::cli {
namespace {

void AddSearch(CLI::App& command, Arguments& arguments) {
  AddProblem(command, arguments);
  AddSearchOptions(command, arguments.options);
  Group group(command, "Search");
  CLI::Option* start =
      group.Text("--start-from", "RESULT.json", arguments.plan_file, "Begin with an earlier plan");
  group
      .Text("--freeze-until", "TIME|DATE", arguments.freeze_until,
            "Keep the machines and sequences of what it starts before then")
      ->needs(start);
  group.Flag(
      "--study-levelling", [&] { arguments.options.set_study_levelling(true); },
      "Measure what the resources' limits cost, and one more unit saves");
}

void AddGivenPlan(CLI::App& command, Arguments& arguments) {
  AddProblem(command, arguments);
  Group(command, "Problem")
      .Text("--plan", "RESULT.json", arguments.plan_file,
            "Required: a result, a job or a bare plan")
      ->required();
  AddRisk(command, arguments.options);
}

void AddConsultation(CLI::App& command, Arguments& arguments) {
  AddGivenPlan(command, arguments);
  command.get_option("--seed")->description("Seed of every random choice (0)");
  AddObjective(command, arguments.options);
  Group output(command, "Output");
  output.Flag(
      "--forecast", [&] { arguments.forecast = true; }, "Also say when the work will finish");
  output.Text("--save-plan", "FILE.json", arguments.output.plan_file,
              "Write the plan to follow from here, which may have been revised");
}

void AddJobName(CLI::App& command, Arguments& arguments) {
  command.add_option("NAME", arguments.job_name, "The job, such as jobs/4f1c")
      ->type_name("")
      ->required();
}

void AddResultFiles(CLI::App& command, OutputArguments& output) {
  Group group(command, "Output");
  group.Text("--save-result", "FILE.json", output.result_file, "Write the result as JSON");
  group.Text("--report", "FILE.html", output.report_file, "Write a report with charts");
  group.Text("--schedule", "FILE", output.schedule_file,
             "Write each activity's times, as .csv or .xlsx");
  group.Text("--machine-list", "FILE", output.machine_list_file,
             "Write each resource's work, as .csv or .xlsx");
}

void AddComparison(CLI::App& command, Arguments& arguments) {
  auto& [before, after] = arguments.compared_files;
  command.add_option("BEFORE", before, "The JSON of a result or a job")->type_name("")->required();
  command.add_option("AFTER", after, "The same, of another")->type_name("")->required();
  Group(command, "Output")
      .Text("--report", "FILE.html", arguments.output.report_file, "Write a report with charts");
}

void AddExport(CLI::App& command, OutputArguments& output) {
  Group(command, "Output")
      .Text("--export", "FILE", output.export_file,
            "Write the P6 or MS Project file with the plan as links");
}

void AddCommon(CLI::App& command, Arguments& arguments) {
  Group output(command, "Output");
  output.Choice<bool>(
      "--output", {{"text", false}, {"json", true}},
      [&](bool json) { arguments.output.json = json; }, "The form of standard output (text)");
  output.Flag(
      "-q,--quiet", [&] { arguments.output.quiet = true; }, "Show no progress");
  if (command.get_name() == "compare") return;

  ServerArguments& server = arguments.server;
  Group group(command, "Server");
  group.Text("--server", "HOST:PORT", server.address, "The server to use");
  group.Flag(
      "--tls", [&] { server.tls = true; }, "Use TLS, trusting the system's authorities");
  group.Text("--tls-ca", "FILE", server.ca_file, "Use TLS, trusting these authorities");
  group.Text("--tls-cert", "FILE", server.certificate_file, "Your certificate, for mutual TLS");
  group.Text("--tls-key", "FILE", server.key_file, "Its private key");
  group.Text("--token-file", "FILE", server.token_file, "Your bearer token (or $BALLAST_TOKEN)");
}

void AddCommands(CLI::App& app, Arguments& arguments) {
  std::string heading = "Commands that need no server";
  const auto add = [&](Command command, const char* name, const char* help) -> CLI::App& {
    return *app.add_subcommand(name, help)->group(heading)->callback([&arguments, command] {
      arguments.command = command;
    });
  };

  CLI::App& solve = add(Command::kSolve, "solve", "Find a plan; Ctrl-C returns the best so far");
  AddSearch(solve, arguments);
  AddResultFiles(solve, arguments.output);
  AddExport(solve, arguments.output);

  CLI::App& evaluate = add(Command::kEvaluate, "evaluate", "Measure the risk of a given plan");
  AddGivenPlan(evaluate, arguments);
  AddResultFiles(evaluate, arguments.output);
  AddExport(evaluate, arguments.output);

  AddConsultation(add(Command::kNext, "next", "Say what to start now, by a given plan"), arguments);
  AddProblem(add(Command::kValidate, "validate", "List a problem's errors and warnings"),
             arguments);
  AddProblem(add(Command::kConvert, "convert", "Print a problem as JSON"), arguments);
  AddComparison(add(Command::kCompare, "compare", "Show how two results differ"), arguments);

  heading = "Commands for jobs on a server (by default 127.0.0.1:50051)";
  CLI::App& submit = add(Command::kSubmit, "submit", "Queue a job, and print its name");
  AddSearch(submit, arguments);
  for (CLI::App* command :
       {&add(Command::kGet, "get", "Show a job, with its result if it has one"),
        &add(Command::kWatch, "watch", "Follow a job to its end, and show its result"),
        &add(Command::kCancel, "cancel", "Stop a job, and show its best plan so far")}) {
    AddJobName(*command, arguments);
    AddResultFiles(*command, arguments.output);
  }
  AddJobName(add(Command::kDelete, "delete", "Delete a job and its result"), arguments);
  AddJobFilters(add(Command::kList, "list", "List your jobs, newest first"), arguments.filters);

  for (CLI::App* command : app.get_subcommands({})) AddCommon(*command, arguments);
  for (CLI::App* command : {&solve, &submit}) AddJobSettings(*command, arguments);
  AddRequestId(submit, arguments);
}

}  // namespace

std::variant<Arguments, ExitStatus> ParseArguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("Ballast plans projects whose durations are uncertain.", "ballast");
  app.formatter(std::make_shared<HelpLayout>());
  app.get_formatter()->column_width(34);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.set_version_flag("--version", "ballast " BALLAST_VERSION);
  app.require_subcommand(0, 1);  // With (1, 1), a misspelt command is reported as a missing one.
  app.footer(
      "Exit status: 0 done, 1 failure, 2 bad input or usage, 3 infeasible or rejected,\n"
      "4 no plan found.");
  AddCommands(app, arguments);

  try {
    app.parse(argc, argv);
    if (app.get_subcommands().empty()) throw CLI::RequiredError("A command");
    if (arguments.options.has_paper() && arguments.options.method() != v1::METHOD_PAPER) {
      throw CLI::ValidationError("the flags of the paper's search need --method paper");
    }
  } catch (const CLI::Success& request) {
    app.exit(request);
    return ExitStatus::kDone;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    const std::string command = chosen.empty() ? "" : chosen.front()->get_name() + " ";
    PrintMessage(absl::StrCat(error.what(), " (see ballast ", command, "--help)"));
    return ExitStatus::kBadInput;
  }
  if (!arguments.job_name.empty() && !absl::StrContains(arguments.job_name, '/')) {
    arguments.job_name.insert(0, "jobs/");
  }
  return arguments;
}

}  // namespace ballast::cli
