#include <algorithm>
#include <iostream>
#include <variant>

#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "server/base/threads.h"

namespace ballast::cli {
namespace {

constexpr int kMostThreads = 256;  // As `SolveOptions.threads` allows.

ExitStatus Run(int argc, const char* const* argv) {
  std::variant<Arguments, ExitStatus> parsed = ParseArguments(argc, argv);
  Arguments* arguments = std::get_if<Arguments>(&parsed);
  if (arguments == nullptr) return *std::get_if<ExitStatus>(&parsed);

  const absl::StatusOr<Session> session = OpenSession(*arguments);
  if (!session.ok()) return Fail(session.status());
  if (session->embedded && arguments->options.threads() == 0) {
    arguments->options.set_threads(std::min(CoreCount(), kMostThreads));
  }
  const ExitStatus status = RunCommand(session->client, *arguments);
  return std::cout.flush() ? status : Fail(absl::UnknownError("cannot write to standard output"));
}

}  // namespace
}  // namespace ballast::cli

// NOLINTNEXTLINE(bugprone-exception-escape): CLI11 throws only for a mistake in our own flags.
int main(int argc, char** argv) { return static_cast<int>(ballast::cli::Run(argc, argv)); }
