#include "client/cli/flags/problem_flags.h"

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/flags/flag_group.h"
#include "core/base/utf8.h"

namespace ballast::cli {
namespace {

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
          "Or with C times the mean: 0.15 varies them by about 15%")
      ->excludes(sigma);
}

}  // namespace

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
  group.Text("--now", "TIME|DATE", arguments.now,
             "The time now, if work is under way (the file's)");
  AddUncertainty(command, arguments);
}

}  // namespace ballast::cli
