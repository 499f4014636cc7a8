#pragma once

#include <CLI/App.hpp>

#include "client/cli/arguments.h"

// The flags that say how to read a problem.

namespace ballast::cli {

void AddProblem(CLI::App& command, Arguments& arguments);

}  // namespace ballast::cli
