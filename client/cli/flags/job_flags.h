#pragma once

#include <CLI/App.hpp>

#include "client/cli/arguments.h"

// The flags that rank and tag a job on a server, and that find it again.

namespace ballast::cli {

void AddJobSettings(CLI::App& command, Arguments& arguments);
void AddRequestId(CLI::App& command, Arguments& arguments);
void AddJobFilters(CLI::App& command, v1::ListJobsRequest& filters);

}  // namespace ballast::cli
