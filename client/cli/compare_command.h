#pragma once

#include "client/cli/arguments.h"
#include "client/cli/exit_status.h"

namespace ballast::cli {

// Compares two stored results, and prints the answer or the error.
ExitStatus RunCompare(const Arguments& arguments);

}  // namespace ballast::cli
