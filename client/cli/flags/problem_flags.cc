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

void AddMeaning(const std::string& text,
                google::protobuf::Map<std::string, std::string>& meanings) {
  const size_t equals = text.rfind('=');
  if (equals == 0 || equals == std::string::npos || !IsUtf8(text)) {
    throw CLI::ValidationError(absl::StrCat("\"", text, "\" is not of the form NAME=MEANING"));
  }
  if (!meanings.insert({text.substr(0, equals), text.substr(equals + 1)}).second) {
    throw CLI::ValidationError(text.substr(0, equals), "given twice");
  }
}

auto AddTo(google::protobuf::RepeatedPtrField<std::string>& list) {
  return [&list](std::string text) {
    if (!IsUtf8(text)) throw CLI::ValidationError("the value is not UTF-8");
    list.Add(std::move(text));
  };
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
  group.Text("--estimates", "FILE", arguments.estimates_file, "Three-point estimates to apply");
  group.Text("--risks", "FILE", arguments.risks_file, "A risk register to apply");
  group.Flag(
      "--allow-unmatched", [&] { import.set_allow_unmatched(true); },
      "Pass over their terms that match no activity");
  CLI::Option* sigma = group.Number<double>(
      "--sigma", "S", [&](double value) { import.set_stddev(value); },
      "Make fixed durations normal, with this standard deviation");
  group
      .Number<double>(
          "--cv", "C", [&](double value) { import.set_coefficient_of_variation(value); },
          "Or with C times the mean: 0.15 varies them by about 15%")
      ->excludes(sigma);
}

void AddPlanningFiles(CLI::App& command, v1::ImportProblemRequest& import) {
  Group group(command, "P6 and MS Project");
  group.Add("--level", "none|all|A,B", "Which resources' limits bind",
            [&](const std::string& text) { SetLevelling(text, *import.mutable_levelling()); });
  group.Repeated("--project", "ID", AddTo(*import.mutable_projects()),
                 "Plan only this project of the file; may be repeated");
  group.Flag(
      "--as-scheduled", [&] { import.set_as_scheduled(true); },
      "Follow the tool's own rules: fixed dates override links");
}

void AddTables(CLI::App& command, Arguments& arguments) {
  v1::ImportProblemRequest& import = arguments.import;
  Group group(command, "Tables");
  group.Repeated(
      "--column", "HEADER=MEANING",
      [&](const std::string& text) { AddMeaning(text, *import.mutable_columns()); },
      "Say what a column holds, or ignore it; may be repeated");
  group.Repeated(
      "--row", "N=MEANING",
      [&](const std::string& text) { AddMeaning(text, *import.mutable_rows()); },
      "Say that a row is work or a summary, or ignore it");
  group.Repeated("--sheet", "NAME", AddTo(*import.mutable_sheets()),
                 "Which sheet of a workbook to read");
  group.Repeated(
      "--settings", "FILE",
      [&](const std::string& path) { arguments.settings_files.push_back(path); },
      "A table's start, shifts or changeovers; may be repeated");
  group.Repeated("--set", "SETTING=VALUE", AddTo(*import.mutable_setting_rows()),
                 "One setting, such as Start=2027-03-01 or Unit=days");
  group.Choice<v1::DateOrder>(
      "--date-order", {{"dmy", v1::DATE_ORDER_DMY}, {"mdy", v1::DATE_ORDER_MDY}},
      [&](v1::DateOrder order) { import.set_date_order(order); },
      "Whether 1/3/2027 is 1 March or 3 January");
  group.Choice<v1::DecimalMark>(
      "--decimal-mark", {{"point", v1::DECIMAL_MARK_POINT}, {"comma", v1::DECIMAL_MARK_COMMA}},
      [&](v1::DecimalMark mark) { import.set_decimal_mark(mark); },
      "Whether 1,250 is 1250 or 1.25");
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
  group.Text("--encoding", "NAME", *import.mutable_encoding(),
             "The character set of files that are not Unicode");
  group.Flag(
      "--foresee", [&] { import.set_foresee(true); },
      "Keep a JSON file's leads and links into a finish");
  group.Text("--deadline", "TIME|DATE", arguments.deadline, "Give the chance of finishing by then");
  group.Text("--now", "TIME|DATE", arguments.now,
             "The time now, if work is under way (the file's)");
  AddUncertainty(command, arguments);
  AddPlanningFiles(command, import);
  AddTables(command, arguments);
}

}  // namespace ballast::cli
