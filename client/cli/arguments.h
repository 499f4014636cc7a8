#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "ballast/v1/scheduler_service.pb.h"
#include "client/cli/exit_status.h"

namespace ballast::cli {

enum class Command {
  kSolve,
  kEvaluate,
  kNext,
  kValidate,
  kConvert,
  kCompare,
  kSubmit,
  kGet,
  kWatch,
  kCancel,
  kDelete,
  kList,
};

struct ServerArguments {
  std::string address;
  bool tls = false;
  std::string ca_file;
  std::string certificate_file;
  std::string key_file;
  std::string token_file;
};

struct OutputArguments {
  bool json = false;
  bool quiet = false;
  std::string result_file;
  std::string report_file;
  std::string schedule_file;
  std::string machine_list_file;
  std::string export_file;
  std::string plan_file;
};

// The command line. Text that was not given is empty.
struct Arguments {
  Command command = Command::kSolve;
  std::string problem_file;
  v1::ImportProblemRequest import;  // Without the content.
  std::string estimates_file;
  std::string risks_file;
  std::vector<std::string> settings_files;
  std::string deadline;  // Replaces the file's.
  std::string now;       // Likewise.
  std::string freeze_until;
  std::string plan_file;     // From --plan or --start-from.
  v1::SolveOptions options;  // Without the plan.
  bool forecast = false;
  int32_t priority = 0;
  google::protobuf::Map<std::string, std::string> labels;
  std::string request_id;
  v1::ListJobsRequest filters;
  std::string job_name;
  std::array<std::string, 2> compared_files;
  ServerArguments server;
  OutputArguments output;
};

// Returns an exit status if it has printed the help, the version or a usage error. Values are
// checked only for their form, and the service judges the rest.
std::variant<Arguments, ExitStatus> ParseArguments(int argc, const char* const* argv);

}  // namespace ballast::cli
