#include "client/cli/flags/job_flags.h"

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/flags/flag_group.h"

namespace ballast::cli {
namespace {

void AddLabel(const std::string& text, google::protobuf::Map<std::string, std::string>& labels) {
  const size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos) {
    throw CLI::ValidationError(absl::StrCat("\"", text, "\" is not of the form KEY=VALUE"));
  }
  const std::string key = text.substr(0, equals);
  if (labels.contains(key)) throw CLI::ValidationError(key, "given twice");
  labels[key] = text.substr(equals + 1);
}

void AddStates(const std::string& text, v1::ListJobsRequest& filters) {
  for (const absl::string_view name : absl::StrSplit(text, ',')) {
    v1::Job::State state = v1::Job::STATE_UNSPECIFIED;
    const std::string full_name =
        "STATE_" + absl::AsciiStrToUpper(absl::StripAsciiWhitespace(name));
    if (!v1::Job::State_Parse(full_name, &state) || state == v1::Job::STATE_UNSPECIFIED) {
      throw CLI::ValidationError(
          absl::StrCat("\"", name, "\" is not queued, running, succeeded, failed or cancelled"));
    }
    filters.add_states(state);
  }
}

}  // namespace

void AddJobSettings(CLI::App& command, Arguments& arguments) {
  Group group(command, "Server");
  group.Number<int32_t>(
      "--priority", "N", [&](int32_t value) { arguments.priority = value; },
      "Higher ones leave a server's queue first (0)");
  group.Repeated(
      "--label", "KEY=VALUE", [&](const std::string& text) { AddLabel(text, arguments.labels); },
      "Tag the job, for `ballast list`; may be repeated");
}

void AddRequestId(CLI::App& command, Arguments& arguments) {
  Group(command, "Server")
      .Text("--request-id", "ID", arguments.request_id, "With the same id again, get the same job");
}

void AddJobFilters(CLI::App& command, v1::ListJobsRequest& filters) {
  Group group(command, "Filters");
  group.Repeated(
      "--label", "KEY=VALUE",
      [&](const std::string& text) { AddLabel(text, *filters.mutable_labels()); },
      "Only jobs with this label; may be repeated");
  group.Repeated(
      "--state", "STATE,...", [&](const std::string& text) { AddStates(text, filters); },
      "Only queued, running, succeeded, failed or cancelled jobs");
}

}  // namespace ballast::cli
