#pragma once

#include "client/cli/arguments.h"
#include "client/cli/exit_status.h"
#include "client/library/client.h"

namespace ballast::cli {

// Carries out the command, and prints its answer or its error.
ExitStatus RunCommand(const Client& client, const Arguments& arguments);

}  // namespace ballast::cli
