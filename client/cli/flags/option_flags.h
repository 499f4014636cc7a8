#pragma once

#include <CLI/App.hpp>

#include "client/cli/arguments.h"

// The flags that fill a `SolveOptions`.

namespace ballast::cli {

// What every command that simulates takes: the risks, the bound, the time limit and the seed.
void AddRisk(CLI::App& command, v1::SolveOptions& options);

void AddObjective(CLI::App& command, v1::SolveOptions& options);

// All of the above, and what only a search takes.
void AddSearchOptions(CLI::App& command, v1::SolveOptions& options);

}  // namespace ballast::cli
