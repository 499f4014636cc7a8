#pragma once

#include <string>
#include <variant>

#include "absl/status/statusor.h"
#include "server/daemon/settings.h"

namespace ballast {

// What --help or --version asks to be printed.
struct Printout {
  std::string text;
};

// Reads flags and BALLAST_* variables; a flag wins. Fails with INVALID_ARGUMENT.
absl::StatusOr<std::variant<Settings, Printout>> ReadCommandLine(int argc, const char* const* argv);

}  // namespace ballast
