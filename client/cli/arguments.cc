#include "client/cli/arguments.h"

#include <memory>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/flag_group.h"
#include "client/cli/job_flags.h"
#include "client/cli/output.h"
#include "core/base/utf8.h"
#include "proto/accessors.h"

namespace ballast::cli {
namespace {

constexpr double kLongestTimeLimit = 1e9;  // Seconds.

void AddCapacity(const std::string& text, v1::ImportProblemRequest& import) {
  const size_t equals = text.rfind('=');
  if (equals == 0 || equals == std::string::npos) {
    throw CLI::ValidationError(absl::StrCat("\"", text, "\" is not of the form ID=N"));
  }
  const std::string id = text.substr(0, equals);
  const std::string units = text.substr(equals + 1);
  if (import.capacities().contains(id) || import.fractional_capacities().contains(id)) {
    throw CLI::ValidationError(id, "given twice");
  }
  if (absl::StrContains(units, '.')) {
    (*import.mutable_fractional_capacities())[id] = ParseNumber<double>(id, units);
  } else {
    (*import.mutable_capacities())[id] = ParseNumber<int32_t>(id, units);
  }
}

void AddColumn(const std::string& text, v1::ImportProblemRequest& import) {
  const size_t equals = text.rfind('=');
  if (equals == 0 || equals == std::string::npos || !IsUtf8(text)) {
    throw CLI::ValidationError(absl::StrCat("\"", text, "\" is not of the form HEADER=MEANING"));
  }
  if (!import.mutable_columns()->insert({text.substr(0, equals), text.substr(equals + 1)}).second) {
    throw CLI::ValidationError(text.substr(0, equals), "given twice");
  }
}

void SetLevelling(const std::string& text, v1::Levelling& levelling) {
  levelling.set_all(absl::EqualsIgnoreCase(text, "all"));
  if (levelling.all() || absl::EqualsIgnoreCase(text, "none")) return;
  for (const absl::string_view id : absl::StrSplit(text, ',')) {
    levelling.add_resources(std::string(absl::StripAsciiWhitespace(id)));
  }
}

void AddUncertainty(CLI::App& command, Arguments& arguments) {
  v1::ImportProblemRequest& import = arguments.import;
  Group group(command, "Uncertainty");
  group.Text("--estimates", "FILE.csv", arguments.estimates_file, "Three-point estimates to apply");
  group.Text("--risks", "FILE.csv", arguments.risks_file, "A risk register to apply");
  CLI::Option* sigma = group.Number<double>(
      "--sigma", "S", [&](double value) { import.set_stddev(value); },
      "Make fixed durations normal, with this standard deviation");
  group
      .Number<double>(
          "--cv", "C", [&](double value) { import.set_coefficient_of_variation(value); },
          "Or with a standard deviation of C times the mean")
      ->excludes(sigma);
}

void AddProblem(CLI::App& command, Arguments& arguments) {
  command.add_option("FILE", arguments.problem_file, "The problem, or - for standard input")
      ->type_name("")
      ->required();
  v1::ImportProblemRequest& import = arguments.import;
  Group group(command, "Problem");
  group.Text("--instance", "NAME|N", *import.mutable_instance(),
             "Which instance to take from a file of several");
  group.Repeated(
      "--capacity", "ID=N", [&](const std::string& text) { AddCapacity(text, import); },
      "Set a resource's capacity; may be repeated");
  group.Add("--level", "none|all|A,B", "Which resources' limits bind, in a P6 or MS Project file",
            [&](const std::string& text) { SetLevelling(text, *import.mutable_levelling()); });
  group.Repeated(
      "--column", "HEADER=MEANING", [&](const std::string& text) { AddColumn(text, import); },
      "Say what a table's column holds, or ignore it; may be repeated");
  group.Repeated(
      "--settings", "FILE.csv",
      [&](const std::string& path) { arguments.settings_files.push_back(path); },
      "A table's start, shifts or changeovers; may be repeated");
  group.Flag(
      "--foresee", [&] { import.set_foresee(true); },
      "Keep leads and links into a finish, as planning tools do");
  group.Text("--deadline", "TIME|DATE", arguments.deadline, "Give the chance of finishing by then");
  AddUncertainty(command, arguments);
}

void SetTimeLimit(double seconds, v1::SolveOptions& options) {
  if (seconds <= 0 || seconds > kLongestTimeLimit) {
    throw CLI::ValidationError("--time-limit", "must be above 0 and at most 1e9 seconds");
  }
  *options.mutable_time_limit() = ToDuration(seconds);
}

void AddRisk(CLI::App& command, v1::SolveOptions& options) {
  Group group(command, "Goal");
  group.Chance(
      "--risk", [&](double value) { options.set_risk(value); },
      "Accepted chance of finishing after the date given (0.1)");
  group.Chance(
      "--lag-risk", [&](double value) { options.set_lag_risk(value); },
      "Accepted chance of missing a lag or hard date (as --risk)");
  group.Choice<v1::Bound>(
      "--bound",
      {{"simulated", v1::BOUND_SIMULATED},
       {"chernoff", v1::BOUND_CHERNOFF},
       {"any-correlation", v1::BOUND_ANY_CORRELATION},
       {"sla", v1::BOUND_SLA},
       {"gnla", v1::BOUND_GNLA}},
      [&](v1::Bound bound) { options.set_bound(bound); }, "Which bound gives the date (simulated)");
  Group run(command, "Search");
  run.Seconds(
      "--time-limit", [&](double value) { SetTimeLimit(value, options); },
      "Time for the whole job; 90s and 5m work too");
  run.Number<int64_t>(
      "--seed", "N", [&](int64_t value) { options.set_seed(value); },
      "Seed of every random choice (drawn afresh)");
}

void AddPaper(CLI::App& command, v1::SolveOptions& options) {
  using Paper = v1::PaperOptions;
  Group group(command, "With --method paper");
  group.Choice<Paper::Chaining>(
      "--chaining",
      {{"basic", Paper::CHAINING_BASIC},
       {"flexible", Paper::CHAINING_FLEXIBLE},
       {"feedback", Paper::CHAINING_FEEDBACK}},
      [&](Paper::Chaining chaining) { options.mutable_paper()->set_chaining(chaining); },
      "How a timetable becomes an order (flexible)");
  group.Flag(
      "--ordering-generation", [&] { options.mutable_paper()->set_ordering_generation(true); },
      "Settle the order of clashing pairs first");
  group.Flag(
      "--extra-iterations", [&] { options.mutable_paper()->set_extra_iterations(true); },
      "Add --ordering-samples iterations for each clashing pair");
  group.Number<int32_t>(
      "--ordering-samples", "N",
      [&](int32_t value) { options.mutable_paper()->set_ordering_samples(value); },
      "Activity lists sampled for each pair (100)");
  group.Number<double>(
      "--index-parameter", "P",
      [&](double value) { options.mutable_paper()->set_index_parameter(value); },
      "Share of samples that settles a pair (0.6)");
}

void AddObjective(CLI::App& command, v1::SolveOptions& options) {
  Group group(command, "Goal");
  group.Choice<v1::Objective>(
      "--objective", {{"makespan", v1::OBJECTIVE_MAKESPAN}, {"tardiness", v1::OBJECTIVE_TARDINESS}},
      [&](v1::Objective objective) { options.set_objective(objective); },
      "Finish early, or meet the due dates (makespan)");
}

void AddSearch(CLI::App& command, Arguments& arguments) {
  v1::SolveOptions& options = arguments.options;
  AddProblem(command, arguments);
  AddRisk(command, options);
  Group group(command, "Search");
  group.Number<int64_t>(
      "--iterations", "N", [&](int64_t value) { options.set_iterations(value); },
      "Steps for each thread; with no limit, a stalled search stops");
  group.Number<int32_t>(
      "--threads", "N", [&](int32_t value) { options.set_threads(value); }, "Search threads (1)");
  AddObjective(command, options);
  Group(command, "Goal")
      .Choice<v1::Policy>(
          "--policy", {{"order", v1::POLICY_ORDER}, {"dispatch", v1::POLICY_DISPATCH}},
          [&](v1::Policy policy) { options.set_policy(policy); },
          "Fix the order of work, or start it by priority (order)");
  group.Choice<v1::Method>(
      "--method", {{"auto", v1::METHOD_AUTO}, {"paper", v1::METHOD_PAPER}},
      [&](v1::Method method) { options.set_method(method); },
      "Ballast's search, or that of Fu et al. (auto)");
  group.Text("--start-from", "RESULT.json", arguments.plan_file, "Begin with an earlier plan");
  group.Number<int32_t>(
      "--priority", "N", [&](int32_t value) { arguments.priority = value; },
      "Higher ones leave a server's queue first (0)");
  AddPaper(command, options);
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
  Group(command, "Problem").Text("--now", "TIME|DATE", arguments.now, "The time now (the file's)");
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
  group.Text("--report", "FILE.html", output.report_file, "Write a report with charts");
  group.Text("--schedule", "FILE.csv", output.schedule_file, "Write each activity's times");
  group.Text("--machine-list", "FILE.csv", output.machine_list_file, "Write each resource's work");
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
  for (CLI::App* command : {&solve, &submit}) AddLabels(*command, arguments);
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
