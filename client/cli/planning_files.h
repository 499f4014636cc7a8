// The steps of a command that concern files from P6 and MS Project, and their side files.

#pragma once

#include <string>

#include "absl/status/status.h"
#include "ballast/client.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "client/cli/arguments.h"

namespace ballast::cli {

// Reads --estimates and --risks into `request`.
absl::Status AttachSideFiles(const Arguments& arguments, v1::ImportProblemRequest& request);

// Writes the planning file with the result's edges as links, if --export asks for it, and says what
// it cannot carry. `content` is the file as it was imported.
absl::Status ExportResult(const Client& client, const Arguments& arguments, std::string content,
                          const v1::Result& result);

}  // namespace ballast::cli
